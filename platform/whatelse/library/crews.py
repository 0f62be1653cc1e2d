"""The short form of a crew: a queue with a size, skills, travel and priorities, that answers whoever called.

The queue is the calendar itself. A job that finds nobody free comes up again when the next member is, and the
priority of its notice puts the urgent jobs first. So the only states are the times at which the members are free.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from whatelse.errors import Place, Problem
from whatelse.library.catalogue import ComponentType, merged
from whatelse.library.form_keys import ANY_SKILL, MOST_MEMBERS, MOST_URGENT
from whatelse.model.data import Data
from whatelse.model.definition import place_of
from whatelse.model.shapes import problem

TEAM = "repair_team"
_JOB = ["asset", "work", "skill", "priority"]
_AFTER_ALL_ELSE = -100  # a priority: every call of an instant is in before one is chosen
_SOON = "now + 0.0006"  # the clock rounds a delay by up to half a millisecond
_NEVER = "1e18"


def staffed(kind: ComponentType, element: Data, place: Place, problems: list[Problem]) -> ComponentType:
    """Return the type with a queue for the members that it, or the element, gives under `crew`."""
    own = element.get("crew", {})
    if "crew" not in kind.template:
        if "crew" in element:
            advice = f"to say who repairs it, write connect: {{crew: NAME}}; a crew itself has the type {TEAM}, or none"
            problems.append(problem((*place, "crew"), f"the type {kind.name} is no crew; {advice}"))
        return kind
    crew = kind.template["crew"] | own
    if "travel" in crew:
        element["parameters"] = {"travel": crew["travel"]} | element.get("parameters", {})
    skills = crew.get("skills", {})
    if skills and "" not in skills:
        members = dict(sorted(skills.items(), key=lambda member: len(member[1])))
        if own.get("size", len(members)) != len(members) or len(members) > MOST_MEMBERS:
            message = f"it names {len(members)} members; that must be its size, and at most {MOST_MEMBERS}"
            problems.append(problem((*place, "crew", "skills"), message))
            members = {}
    else:
        members = {f"member_{number}": skills.get("") for number in range(1, crew.get("size", 1) + 1)}
    return ComponentType(kind.name, merged(kind.template, _queue(members or {"member_1": None})))


def _queue(members: Mapping[str, Sequence[str] | None]) -> Data:
    able = {
        m: " or ".join(f"skill == {s!r}" for s in (ANY_SKILL, *k)) if k is not None else "" for m, k in members.items()
    }
    ready = {m: f"{m}_free_at <= {_SOON}" + (f" and ({able[m]})" if able[m] else "") for m in members}
    outcomes: Data = {}
    for number, member in enumerate(members):
        before = "".join(f" and not ({test})" for test in list(ready.values())[:number])
        outcomes[f"sends_{member}"] = {
            "says": f"sends {member.replace('_', ' ')}",
            "when": ready[member] + before,
            "set": {f"{member}_free_at": "now + $journey + work"},
            "schedule": [{"prompt": "$self.done", "after": f"{member}_free_at - now", "with": {"asset": "asset"}}],
        }
    nobody = f"not ({' or '.join(ready.values())})"
    known = " or ".join(dict.fromkeys(filter(None, able.values())))
    soonest = ", ".join(f"{member}_free_at if {member}_free_at > {_SOON} else {_NEVER}" for member in members)
    outcomes["waits"] = {
        "unless": ["backup"],
        "says": "has nobody free",
        "when": f"{nobody} and ({known})" if known else nobody,
        "schedule": list(_in_turn(f"min({soonest}, {_NEVER}) - now")),
    }
    outcomes["hands_over"] = {
        "if": ["backup"],
        "says": "has nobody for the job, and calls for backup",
        "when": nobody,
        "schedule": [{"prompt": "$backup.call", "with": {key: key for key in _JOB}}],
    }
    if known:
        outcomes["lacks_skill"] = {"unless": ["backup"], "says": "has nobody with the skill", "when": f"not ({known})"}
    return {
        "states": {f"{member}_free_at": 0 for member in members},
        "prompts": {
            "call": {"outcomes": {"logged": {"schedule": list(_in_turn(0))}}},
            "assign": {"takes": _JOB, "says": "looks for someone to send", "outcomes": outcomes},
        },
    }


def _in_turn(after: str | int) -> Iterator[Data]:
    for level in range(MOST_URGENT + 1):
        yield {
            "prompt": "$self.assign",
            "when": f"min({MOST_URGENT}, max(0, round(priority))) == {level}",
            "after": after,
            "priority": _AFTER_ALL_ELSE + level,
            "with": {key: key for key in _JOB},
        }


def take_jobs(elements: Data, types: Mapping[str, ComponentType], problems: list[Problem]) -> dict[str, list[str]]:
    """Turn each edge's `job` into attributes, and return for each crew the prompts that it is to answer at."""
    answers: dict[str, list[str]] = defaultdict(list)
    for place, owner, edge in _job_edges(elements):
        job, (crew, _, prompt) = edge.pop("job"), edge["prompt"].partition(".")
        if prompt != "call" or crew not in types or types[crew].role != "crew" or "with" in edge:
            problems.append(problem(place, 'a job goes to the prompt "call" of a crew, and has no "with"'))
            continue
        then = job["then"] if "." in job["then"] else f"{owner}.{job['then']}"
        given = {"asset": repr(then), "work": job.get("work", 0), "skill": repr(job.get("skill", ANY_SKILL))}
        takes = types[crew].template.get("prompts", {}).get("call", {}).get("takes", ())
        edge["with"] = {k: v for k, v in (given | {"priority": job.get("priority", 0)}).items() if k in takes}
        answers[crew].append(then)
    return answers


def _job_edges(elements: Data) -> Iterator[tuple[Place, str, Data]]:
    for owner, element in elements.items():
        for name, prompt in element.get("prompts", {}).items():
            for key, outcome in prompt.get("outcomes", {}).items():
                edges = enumerate(outcome.get("schedule", ()))
                place = place_of(f"{owner}.{name}.{key}")
                yield from (((*place, "schedule", n, "job"), owner, edge) for n, edge in edges if "job" in edge)
