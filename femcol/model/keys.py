"""Kinds of value that several tables share."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, GetCoreSchemaHandler, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import core_schema

from femcol.units.quantities import LENGTH, NUMBER, Dimension, Length


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


class _OneOrList:
    """Marks a list whose only entry may be written without brackets."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.no_info_before_validator_function(as_list, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        several = handler(schema)
        return {"anyOf": [several["items"], several]}


ONE_OR_LIST = _OneOrList()
# One number for the plane of the frame, or two for both directions.
Offset = Annotated[tuple[Length, ...], Field(min_length=1, max_length=2), ONE_OR_LIST]


@dataclass(frozen=True)
class Along:
    """A distance along a member: a length, plus a share of the member's own."""

    length: float = 0.0
    share: float = 0.0

    def share_of(self, member_length: float) -> float:
        return self.share + self.length / member_length

    def __bool__(self) -> bool:
        return bool(self.length or self.share)


START, END = Along(), Along(share=1.0)


class _AlongMember(Dimension):
    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        def validate(value: Any, info: ValidationInfo) -> Along:
            if isinstance(value, Along):
                return value
            if isinstance(value, str) and value.strip().endswith("%"):
                along = Along(share=NUMBER.convert(value, None))
            else:
                along = Along(self.convert(value, info.context["units"] if info.context else None))
            if along.length < 0 or along.share < 0:
                raise ValueError(f"must be at least 0, not {value!r:.40}")
            return along

        return core_schema.with_info_plain_validator_function(validate)


Distance = Annotated[Along, _AlongMember(LENGTH.name, LENGTH.internal, LENGTH.si, LENGTH.us)]
"""A length, or a share of the member's such as "25 %"."""
