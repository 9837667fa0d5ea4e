"""Keys that refer to a section, node or member. They are checked while parsing, along with every other fault."""

from typing import Annotated, Any

from pydantic import AfterValidator, ValidationInfo


def _among(what: str) -> Any:
    def check(name: str, info: ValidationInfo) -> str:
        context = info.context
        problems = context and context.get("problems")
        if problems and (names := problems.names.get(what)) is not None and name not in names:
            raise ValueError(problems.unknown(what, name, names))
        return name

    return AfterValidator(check)


SectionName = Annotated[str, _among("section")]
NodeName = Annotated[str, _among("node")]
MemberName = Annotated[str, _among("member")]
