"""The JSON Schema of configs. It takes whatever the product takes, short forms included."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from pipeline.analyses import KINDS
from pipeline.analyses.job import schema_of
from pipeline.errors import InputError, Problem, suggest
from pipeline.inputs.field_notes import bare_unit, descriptions, written_unit

_SHORT_FORMS = ["string", "number", "array", "null"]
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


class _Generator(GenerateJsonSchema):
    def function_before_schema(self, schema: Any) -> dict[str, Any]:
        """Pydantic describes what comes out of a validator, but an editor sees what goes in."""
        function, inner = schema["function"]["function"], super().function_before_schema(schema)
        name = getattr(function, "__name__", "")
        if (bare := bare_unit(function)) is not None:
            return inner | {"type": ["number", "string"], "unit": written_unit(bare)}
        if name == "_as_name":
            return inner | {"type": ["string", "number"]}
        if name == "_as_list":
            return {"anyOf": [inner, inner.get("items", {})]}
        if name == "_mark_unknown_keys":
            return inner
        # Some other short form: a file's name for its entry, say, or a point for a probe.
        if "properties" in inner:
            return inner | {"type": ["object", *_SHORT_FORMS]}
        return {"anyOf": [inner, {"type": _SHORT_FORMS}]}

    def model_schema(self, schema: Any) -> dict[str, Any]:
        block = super().model_schema(schema)
        for key, text in descriptions(schema["cls"]).items():
            if text and key in block.get("properties", ()):
                block["properties"][key] = block["properties"][key] | {"description": text}
        return block

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def config_schema(kind: str | None = None) -> dict[str, Any]:
    if kind is not None and kind not in KINDS:
        raise InputError(Problem(f"There is no kind '{kind}'", suggest(kind, KINDS)))
    kinds = list(KINDS) if kind is None else [kind]
    references, definitions = models_json_schema(
        [(schema_of(name), "validation") for name in kinds], schema_generator=_Generator
    )
    return {
        "$schema": _Generator.schema_dialect,
        "title": "bondline config",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": kinds}},
        "allOf": [
            {
                "if": {"properties": {"kind": {"const": name}}, "required": ["kind"]},
                "then": references[schema_of(name), "validation"],
            }
            for name in kinds
        ],
        **_with_standard_bounds(definitions),
    }


def _with_standard_bounds(value: Any) -> Any:
    """Pydantic leaves a bound under its own name when it follows a validator."""
    if isinstance(value, list):
        return [_with_standard_bounds(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        _BOUNDS.get(key, key) if isinstance(item, int | float) else key: _with_standard_bounds(item)
        for key, item in value.items()
    }
