"""The JSON Schema Test Suite. A test's class is the keyword that its file is about, and its domain the kind of that."""

import json
from pathlib import Path

import fastjsonschema
import pytest

SUITE = Path(__file__).parents[1] / "suite"
KINDS = {
    "numbers": "bignum exclusiveMaximum exclusiveMinimum maximum minimum multipleOf zeroTerminatedFloats",
    "strings": "content ecmascript-regex maxLength minLength pattern",
    "formats": "format",
    "arrays": "additionalItems contains items maxItems minItems uniqueItems",
    "objects": "additionalProperties default dependencies maxProperties minProperties patternProperties properties "
    "propertyNames required",
    "combinations": "allOf anyOf boolean_schema definitions if-then-else not oneOf ref refRemote",
    "values": "const enum type",
}
DOMAINS = {keyword: domain for domain, keywords in KINDS.items() for keyword in keywords.split()}


def cases(draft):
    for path in sorted((SUITE / f"draft{draft}").rglob("*.json")):
        domain = "formats" if path.parent.name == "format" else DOMAINS[path.stem]
        label = pytest.mark.relest(domain, f"{domain}: {path.stem}")
        for number, group in enumerate(json.loads(path.read_bytes()), 1):
            schema = group["schema"]
            if "://" in json.dumps(schema):
                continue  # The program would try to fetch it.
            if isinstance(schema, dict):
                schema = {"$schema": f"http://json-schema.org/draft-0{draft}/schema#", **schema}
            for place, test in enumerate(group["tests"], 1):
                name = f"{path.relative_to(SUITE).with_suffix('')} {number}.{place}"
                yield pytest.param(json.dumps(schema), test["data"], test["valid"], id=name, marks=label)


@pytest.mark.parametrize(("schema", "data", "expected"), [case for draft in (4, 6, 7) for case in cases(draft)])
def test_validity(schema, data, expected):
    validate = fastjsonschema.compile(json.loads(schema))
    try:
        validate(data)
        valid = True
    except fastjsonschema.JsonSchemaValueException:
        valid = False
    assert valid == expected
