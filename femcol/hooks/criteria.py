"""The contract of a failure criterion, and what criteria and step listeners see."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from femcol.hooks.laws import Traits
from femcol.hooks.plugin import Array, Plugin


@dataclass(frozen=True)
class MaterialView:
    """One material's extremes in every section, shaped (member, station); zero where it is absent.

    Strains are instantaneous: creep and shrinkage are taken out, and a tendon's prestrain is included.
    """

    traits: Traits
    least_strain: Array
    greatest_strain: Array
    least_stress: Array
    greatest_stress: Array


@dataclass(frozen=True)
class StructureView:
    """The structure in equilibrium. The arrays are read-only and change from step to step.

    The stations are every section of a member, in order between its faces. Where members have different
    numbers of them, the shorter rows repeat some.
    """

    members: tuple[str, ...]
    lengths: Array
    materials: Mapping[str, MaterialView]
    force: Array
    """(member, station, 3): axial force, and the moments that compress the +y and the +z side."""
    deformation: Array
    """(member, station, 3): strain at the axis, and the curvatures that go with those moments."""
    deflection: Array
    """(member, station, 2): movement along local y and z, from the chord between the member's ends."""
    nodes: tuple[str, ...] = ()
    """Empty, like the rest, where a section is analysed alone."""
    ends: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), int))
    """(member, 2): the indices of its nodes."""
    coordinates: Array = field(default_factory=lambda: np.zeros((0, 2)))
    """(node, direction): x and y, and in space z."""
    displacement: Array = field(default_factory=lambda: np.zeros((0, 2)))
    """(node, direction)"""


class Criterion(Plugin):
    """A limit that counts as failure. femcol locates the load or the age at which it is reached."""

    role: ClassVar[str] = "criterion"
    mode: ClassVar[str]
    """The failure mode that the summary reports."""
    always: ClassVar[bool] = False
    """Whether it applies to every model, without being named under `[criteria]`."""

    def applies(self, view: StructureView) -> bool:
        """False if nothing in this structure can reach the limit."""
        return True

    @abstractmethod
    def utilisation(self, view: StructureView) -> Array:
        """A (member, station) array that grows smoothly and reaches 1 at the limit."""


@dataclass(frozen=True)
class StepEvent:
    """An accepted step."""

    step: int
    stage: int
    type: str
    age: float
    loads: Mapping[str, float]
    view: StructureView
