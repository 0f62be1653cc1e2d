// Which elements has a version, where are they, and what does each depend on? Parameters: $model, $version.
// It is one row, which for tens of thousands of elements arrives several times sooner than a row for each.
MATCH (:Model {name: $model})-[:HAS_VERSION]->(:Version {number: $version})-[:HAS_ELEMENT]->(element)
WITH element ORDER BY element._number
RETURN collect([
  element.name, element.label, element.building, coalesce(element.type, element.component), element.component,
  coalesce(element.network, element.infrastructure),
  coalesce(element.longitude, element.lon, element.x), coalesce(element.latitude, element.lat, element.y),
  CASE element.role WHEN 'edge' THEN [element.from, element.to] END,
  EXISTS { (element)-[:HAS_PROMPT]->() } AND NOT EXISTS { (element)-[:HAS_PROMPT]->(p) WHERE p.quiet IS NULL },
  [(element)-[:DEPENDS_ON]->(other) | other.name]
]) AS elements
