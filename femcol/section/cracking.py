"""Concrete that cracks: the strength is the cracked section's, and the deformation a mean of two states.

A section is uncracked until its extreme fibre reaches ft. Then, after EN 1992-1-1:2004, 7.4.3, with beta = 1,

    mean = cracked - (1 - zeta) (cracked - uncracked),    zeta = 1 - (ft / sigma)²,

where both states carry the same forces and sigma is the uncracked one's greatest tensile stress. Past the steel's
yield in tension, or the greatest moment, what is taken off stays as it is. Only laws with `crack_states` take part.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from femcol.hooks.criteria import Criterion, StructureView
from femcol.hooks.laws import Law
from femcol.hooks.plugin import Array, guarded
from femcol.model.sections.section import Section
from femcol.section.boundary import BoundarySection
from femcol.section.limits import SectionLimits
from femcol.section.paths import Paths, States
from femcol.section.ultimate import BeyondLimits, Points, SectionStrength, direction

_OPEN = 3.0  # cracking strains; at less, the two states are all but the same


class _Cracks(Criterion):
    name = mode = "cracking"

    strains: dict[str, float]

    def utilisation(self, view: StructureView) -> Array:
        shares = [view.materials[name].greatest_strain / strain for name, strain in self.strains.items()]
        return np.max(shares, axis=0)


class _Yields(_Cracks):
    name = mode = "yielding"


class Curve(NamedTuple):
    planes: Array
    """The mean over several cracks."""
    at_crack: Array
    """The planes at a crack, once there is one."""
    forces: Array
    mode: str


def _states(laws: Mapping[str, Law]) -> dict[str, tuple[Law, Law]]:
    return {name: states for name, law in laws.items() if (states := guarded(law, law.crack_states))}


def cracked_laws(laws: Mapping[str, Law]) -> dict[str, Law]:
    """The laws as they are at a crack."""
    return {**laws, **{name: cracked for name, (_, cracked) in _states(laws).items()}}


def _carrying(section: BoundarySection, forces: Array, guess: Array) -> States:
    free = np.tile(np.eye(3), (len(forces), 1, 1))
    return Paths(section, SectionLimits(section, ()), free[:, 0], free, forces).start(guess)


class CrackingSection:
    """A section in its two states. `strength` is the cracked one's, unless cracking is itself a criterion."""

    def __init__(self, section: Section, laws: Mapping[str, Law], criteria: Iterable[Criterion]) -> None:
        self._criteria = list(criteria)
        states = _states({part.material: laws[part.material] for part in section.parts})
        traits = {name: guarded(laws[name], laws[name].traits) for name in states}
        self._strains = {name: (each.tensile_strength or 0.0) / each.modulus for name, each in traits.items()}
        self._strains = {name: strain for name, strain in self._strains.items() if strain}
        self._stiffens = bool(self._strains)
        if self._stiffens:
            uncracked = BoundarySection(section, {**laws, **{name: each[0] for name, each in states.items()}})
            self._uncracked = SectionStrength(uncracked, [*self._criteria, _Cracks(strains=self._strains)])
        if self._stiffens and any(criterion.mode == _Cracks.mode for criterion in self._criteria):
            self.strength, self._stiffens = self._uncracked, False
        else:
            self.strength = SectionStrength(BoundarySection(section, cracked_laws(laws)), self._criteria)

    def _tension(self, planes: Array) -> Array:
        """The concrete's greatest strain over its cracking strain."""
        ranges = self.strength.section.strain_ranges(planes)
        return np.max([ranges[name][1] / strain for name, strain in self._strains.items()], axis=0)

    def _without_cracks(self, points: Points) -> Array:
        """The planes at which the uncracked section carries the same forces."""
        # From rest, to stay on the rising branch; but the two states are one where nothing is stretched.
        stretched = self._tension(points.planes)[:, None] > 0
        states = _carrying(self._uncracked.section, points.forces, np.where(stretched, 0.0, points.planes))
        return np.where(states.work[:, None] > -np.inf, states.planes, points.planes)

    def is_brittle(self, strongest: Points) -> NDArray[np.bool_]:
        """Which of the cracked section's strengths are too small to crack it."""
        if not self._stiffens:
            return np.zeros(len(strongest.planes), bool)
        is_open = self._tension(strongest.planes) > _OPEN
        return is_open & (self._tension(self._without_cracks(strongest)) < 1)

    def first_crack(self, axial: float, angle: float) -> Points | None:
        """None if the axial force alone cracks the section, or if it fails uncracked."""
        if not self._strains:
            return None
        try:
            found = self._uncracked.moments(axial, angle)
        except BeyondLimits:
            return None
        return found if found.modes[0] == _Cracks.mode else None

    def _to_yield(self, whole: Points, axial: float, angle: float, count: int) -> Points:
        """The cracked section's curve as far as the first yield in tension, or the greatest moment."""
        section = self.strength.section
        strains = {
            name: traits.peak_strain
            for name, traits in section.traits.items()
            if traits.family == "steel" and traits.peak_strain
        }
        criteria = [*self._criteria, _Yields(strains=strains)] if strains else self._criteria
        try:
            curve = SectionStrength(section, criteria).curve(axial, angle, count)
        except BeyondLimits:
            return whole.picked(slice(1))
        return curve.picked(slice((curve.forces @ direction(angle)).argmax() + 1))

    def curve(self, axial: float, angle: float, count: int) -> Curve:
        """From where the cracked section is straight to its end, with a point at cracking and one at yield."""
        whole, along = self.strength.curve(axial, angle, count), direction(angle)
        mode = str(whole.modes[-1])
        if not self._stiffens:
            return Curve(whole.planes, whole.planes, whole.forces, mode)
        rising = self._to_yield(whole, axial, angle, max(count // 2, 4))
        cracked = rising.joined(whole.picked(whole.planes @ along > (1 + 1e-5) * rising.planes[-1] @ along))
        moments, last = cracked.forces @ along, len(rising.planes) - 1
        crack = self.first_crack(axial, angle)
        place = int((moments > crack.forces @ along).argmax()) if crack else 0
        if crack and place:
            cracked = self._with_forces(cracked, place, crack.forces)
            last = last + 1 if place <= last else place
        early = cracked.picked(slice(last + 1))
        uncracked = self._without_cracks(early)
        tension = self._tension(uncracked)[:, None]
        taken_off = (early.planes - uncracked) / np.maximum(tension, 1.0) ** 2
        held = np.minimum(np.arange(len(cracked.planes)), last)
        at_crack = cracked.planes.copy()
        at_crack[: last + 1] = np.where(tension > 1 + 1e-4, early.planes, uncracked)
        return Curve(cracked.planes - taken_off[held], at_crack, cracked.forces, mode)

    def _with_forces(self, curve: Points, place: int, forces: Array) -> Points:
        """The cracked section's curve with one more point, which lies just before `place`."""
        guess = curve.planes[place - 1 : place + 1].mean(axis=0, keepdims=True)
        added = Points(_carrying(self.strength.section, forces, guess).planes, forces, curve.modes[:1])
        return curve.picked(slice(place)).joined(added).joined(curve.picked(slice(place, None)))
