"""Reading instances from files."""

import json

from fairsched_registry._declare.hooks import hookimpl
from fairsched_registry._declare.reader import Reader


@hookimpl
def fairsched_readers() -> list[Reader]:
    return [Reader(name="json", suffixes=(".json",), read=lambda source: json.loads(source.data))]
