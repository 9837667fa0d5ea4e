"""The strength of a section to ACI 318, and the magnifier that its editions and Oelhafen's variants share."""

import math
from abc import abstractmethod
from typing import ClassVar

from femcol.hooks import Bending, CapacityMethod, Check, Column, Factors, Field, Laws, Sheet, Stress
from femcol_plugins.design.common import (
    PSI,
    SQUASHED,
    UNSTABLE,
    governing,
    moment_reserve,
    require_plane_bending,
    require_reinforced,
    require_symmetry,
)
from femcol_plugins.design.laws import StressBlock, with_bars

TENSION_PHI = 0.9


def beta_1(fc: float, us: bool) -> float:
    """The depth of the stress block over that of the neutral axis. ACI 318-19, table 22.2.2.4.3; MPa."""
    beyond = (fc / PSI - 4000) / 1000 if us else (fc - 28) / 7
    return 0.65 if not us and fc >= 55 else min(max(0.85 - 0.05 * beyond, 0.65), 0.85)


def concrete_modulus(fc: float, us: bool) -> float:
    """57000 √fc in psi, or the metric editions' 4700 √fc. ACI 318-19, 19.2.2.1; MPa."""
    return 57_000 * math.sqrt(fc * PSI) if us else 4700 * math.sqrt(fc)


def squash_load(column: Column) -> float:
    """P0. ACI 318-19, equation 22.4.2.2."""
    return 0.85 * column.fc * (column.area - column.steel_area) + column.steel_force


def critical_load(rigidity: float, effective_length: float) -> float:
    """Pc. ACI 318-19, equation 6.6.4.4.2."""
    return math.pi**2 * rigidity / effective_length**2


def minimum_eccentricity(depth: float, us: bool) -> float:
    """0.6 in, or 15 mm, + 0.03 h. ACI 318-19, equation 6.6.4.5.4; mm."""
    return (15.24 if us else 15.0) + 0.03 * depth


def reciprocal_load(along_y: float, along_z: float, centric: float) -> float:
    """Bresler's capacity in biaxial bending, from those with each eccentricity alone and with none."""
    return 1 / (1 / along_y + 1 / along_z - 1 / centric)


def block_laws(column: Column) -> Laws:
    def make() -> Laws:
        ratio = beta_1(column.fc, column.units == "US")
        block = StressBlock(stress=0.85 * column.fc, depth_ratio=ratio, crushing=0.003)
        # ACI has no factors on the materials, whatever [design] gives for other codes.
        return Laws(with_bars(column, block, gamma_s=1.0))

    return column.remember("stress block", make)


class Magnifier(CapacityMethod):
    """The moment magnifier for a braced column, as ACI 318-71 has it. Each subclass supplies a stiffness."""

    factors = Factors(((1.4, 1.7),), phi=0.7, imperfections=True)
    biaxial: ClassVar[bool] = False
    """Whether it takes biaxial bending, by Bresler's reciprocal load."""
    clauses: ClassVar[tuple[str, str, str]] = ("equation 10-6", "equation 10-9", "equation 10-5")
    """Where Pc, Cm and the magnifier stand."""

    Ec: Stress | None = Field(None, gt=0, description="modulus of the concrete; the code's if left out")
    spiral: bool = Field(False, description="whether the column has a spiral rather than ties")

    @abstractmethod
    def rigidity(self, column: Column, bending: Bending, modulus: float, sheet: Sheet) -> float:
        """EI, with the allowance for sustained load."""

    def modulus(self, column: Column) -> float:
        return concrete_modulus(column.fc, us=True)

    def minimum_eccentricity(self, column: Column, bending: Bending) -> float:
        """ACI 318-71, 10.3.6."""
        return max(25.4, (0.05 if self.spiral else 0.1) * bending.profile.depth)

    def moment_factor(self, ratio: float) -> float:
        """Cm, for a ratio of the end moments that is positive in single curvature."""
        return max(0.6 + 0.4 * ratio, 0.4)

    def is_short(self, column: Column, bending: Bending, ratio: float, sheet: Sheet) -> bool:
        """Whether the code lets slenderness be ignored."""
        return False

    def compression_phi(self, column: Column) -> float:
        raised = column.code_check and self.spiral and column.factors.phi == self.factors.phi
        return 0.75 if raised else column.factors.phi

    def phi(self, column: Column, bending: Bending) -> float:
        """Rises to 0.9 as the load falls from 0.1 fc Ag to nothing. ACI 318-71, 9.2.1.2."""
        least = self.compression_phi(column)
        return least + max(TENSION_PHI - least, 0.0) * max(
            1 - column.load / (0.1 * column.fc * column.area), 0.0
        )

    def stiffness_phi(self, column: Column) -> float:
        return self.compression_phi(column)

    def greatest_share(self) -> float:
        """Of P0, where the edition caps the axial load."""
        return 1.0

    def steel_limits(self, column: Column) -> tuple[float, float]:
        return 0.01 * column.area, 0.08 * column.area

    def magnified_moment(self, column: Column, bending: Bending, sheet: Sheet, least: float) -> float:
        """Mc; infinite if the column buckles. `least` is the minimum eccentricity."""
        load, e2 = column.load, bending.e2
        sheet.note("M2", load * e2, "moment", "the greater end moment")
        ratio = max(bending.e1 / e2, -1.0) if e2 > max(least, 0.0) else 1.0
        if least:
            sheet.note("M2,min", load * least, "moment", "from the minimum eccentricity")
            e2 = max(e2, least)
        if self.is_short(column, bending, ratio, sheet):
            return load * (e2 + max(bending.bow, 0.0))
        modulus = sheet.note("Ec", self.Ec or self.modulus(column), "stress")
        critical = critical_load(self.rigidity(column, bending, modulus, sheet), bending.effective_length)
        sheet.note("Pc", critical, "force", self.clauses[0])
        factor = sheet.note("Cm", self.moment_factor(ratio), source=self.clauses[1])
        left = 1 - load / (self.stiffness_phi(column) * critical)
        if left <= 0:
            return math.inf
        sheet.note("delta", max(factor / left, 1.0), source=self.clauses[2])
        return sheet.note("Mc", load * max((factor * e2 + bending.bow) / left, e2), "moment", "delta M2")

    def imposed_eccentricity(self, column: Column, bending: Bending) -> float:
        return self.minimum_eccentricity(column, bending) if column.factors.imperfections else 0.0

    def _in_plane(self, column: Column, bending: Bending, sheet: Sheet) -> Check:
        moment = self.magnified_moment(column, bending, sheet, self.imposed_eccentricity(column, bending))
        if moment == math.inf:
            return UNSTABLE
        phi = (
            sheet.note("phi", self.phi(column, bending), source="strength reduction factor")
            if column.code_check
            else 1.0
        )
        state = bending.profile.section(block_laws(column)).ultimate(column.load / phi)
        if state is None:
            return SQUASHED
        sheet.note(
            "phi Mn" if column.code_check else "Mn", phi * state.moment, "moment", "by the stress block"
        )
        check = Check(moment_reserve(phi * state.moment, moment, column.load, bending), "crushing")
        return self.limited(column, bending, moment, check, sheet)

    def limited(self, column: Column, bending: Bending, moment: float, check: Check, sheet: Sheet) -> Check:
        """`check`, with any limit that the edition sets on the magnified `moment`."""
        return check

    def _bresler(self, column: Column, sheet: Sheet) -> Check:
        load, loads, shares, limits = column.load, [], [], []
        phi = min(self.phi(column, bending) for bending in column.bendings) if column.code_check else 1.0
        for plane in "yz":
            moments = {}
            for bending in (each for each in column.bendings if each.profile.side[1] == plane):
                own = Sheet(sheet.kept)
                moments[self.magnified_moment(column, bending, own, 0.0)] = bending, own
            moment, (bending, own) = max(moments), moments[max(moments)]
            sheet.lines += [line._replace(symbol=f"{line.symbol} ({plane})") for line in own.lines]
            if moment == math.inf:
                return UNSTABLE
            section = bending.profile.section(block_laws(column))
            alone, state = section.ultimate_at(moment / load), section.ultimate(load / phi)
            if state is None:
                return SQUASHED
            loads.append(sheet.note(f"Pn ({plane})", alone.load if alone else squash_load(column), "force"))
            shares.append(moment / max(phi * state.moment, 1e-9))
            limits.append(self.limited(column, bending, moment, Check(1.0, "crushing"), sheet))
        if load / phi < 0.1 * column.fc * column.area:
            sheet.remark(
                "below 0.1 fc Ag the reciprocal load does not hold, so the moments interact linearly"
            )
            return min(Check(1 - sheet.note("sum of Mc/Mn", sum(shares)), "crushing"), *limits)
        centric = sheet.note("P0", squash_load(column), "force")
        capacity = sheet.note("Pn", reciprocal_load(loads[0], loads[1], centric), "force", "Bresler")
        return min(Check(phi * capacity / load - 1, "crushing"), *limits)

    def check(self, column: Column, sheet: Sheet) -> Check:
        require_reinforced(column)
        (require_symmetry if self.biaxial else require_plane_bending)(column)
        # The minimum eccentricity acts about each axis separately, so the checks in one plane always apply.
        own = Sheet(sheet.kept)
        checks = [(governing(column, own, lambda bending, on: self._in_plane(column, bending, on)), own)]
        if column.biaxial:
            own = Sheet(sheet.kept)
            checks.append((self._bresler(column, own), own))
        check, own = min(checks, key=lambda pair: pair[0])
        sheet.lines += own.lines
        sheet.remarks += own.remarks
        if column.code_check:
            cap = self.greatest_share() * self.compression_phi(column) * squash_load(column)
            check = min(check, Check(sheet.note("phi Pn,max", cap, "force") / column.load - 1, "axial limit"))
        return check
