"""Fills the templates. Everything that goes into one is escaped."""

import re
from datetime import datetime
from typing import Any
from urllib.parse import urlencode

import jinja2

from whatelse.views import curves, network, odds, sentences
from whatelse.web.accounts import SHORTEST_PASSWORD, Role


def link(path: str, /, **arguments: Any) -> str:
    """Return the address of a page. Names go in the query, where any text is safe; a list repeats its key."""
    given = {key: v if isinstance(v, list) else str(v) for key, v in arguments.items() if v not in (None, "")}
    return f"{path}?{query}" if (query := urlencode(given, doseq=True)) else path


def shown(value: Any) -> str:
    """Return a value as a model file would write it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def _sentence(text: object) -> str:
    """Begin with a capital, unless the first word is a tag such as gen_2, which stays as it was written."""
    words = str(text)
    return words[:1].upper() + words[1:] if re.match(r"[a-z']+([ ,:]|$)", words) else words


def _for_the_page(message: object) -> str:
    """Put a message about an import in terms of the form, which has its own way to say what a flag would."""
    text = str(message).replace("--lenient", '"Make do with bad rows"')
    text = text.replace("--two-way", '"Connections carry both ways"')
    return re.sub(r" \([^()]*--(column|type|dry-run)[^()]*\)", "", text)


def _moment(when: datetime) -> str:
    return f"{when.day} {when:%b %Y, %H:%M} UTC"


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("whatelse.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"link": link, "words": sentences, "Role": Role, "chart": curves, "odds": odds}
_TEMPLATES.globals |= {"box": (network.BOX_WIDTH, network.BOX_HEIGHT), "shortest_password": SHORTEST_PASSWORD}
_TEMPLATES.filters |= {"shown": shown, "moment": _moment, "spaced": lambda name: str(name).replace("_", " ")}
_TEMPLATES.filters |= {"sentence": _sentence, "for_the_page": _for_the_page}


def render(template: str, /, **values: Any) -> str:
    return _TEMPLATES.get_template(f"{template}.html").render(**values)
