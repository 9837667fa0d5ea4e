"""EN 1992-1-1:2004, 5.8: nominal stiffness, nominal curvature and the general method."""

import math
from abc import abstractmethod

from femcol.hooks import (
    Bending,
    CapacityMethod,
    Check,
    Column,
    Field,
    Laws,
    Length,
    Number,
    OutOfScope,
    Sheet,
)
from femcol_plugins.design import en1992_formulas as code
from femcol_plugins.design.common import (
    SQUASHED,
    UNSTABLE,
    creep_coefficient,
    equivalent_eccentricity,
    governing,
    require_concrete_and_bars,
    require_reinforced,
    require_symmetry,
    section_check,
)
from femcol_plugins.design.laws import design_strength, parabola_laws, require_known_strength, with_bars
from femcol_plugins.materials.sargin import Sargin


def _mean_strength(column: Column) -> float:
    return column.fc + 8 * column.code_check


def _design_modulus(column: Column) -> float:
    return code.mean_modulus(_mean_strength(column)) / (1.2 if column.code_check else 1.0)


def _relative_forces(column: Column) -> tuple[float, float]:
    """n and omega."""
    concrete = column.area * design_strength(column)
    return column.load / concrete, column.steel_force / column.factors.gamma_s / concrete


def _effective_creep(column: Column) -> float:
    """Equation 5.19, with the moments in the ratio of the loads."""
    return creep_coefficient(column) * column.sustained / column.load


def _imperfection(column: Column, bending: Bending) -> float:
    return code.imperfection(column.length, bending.effective_length) * column.factors.imperfections


def _slenderness(bending: Bending) -> float:
    return bending.effective_length / bending.profile.radius


class _En1992(CapacityMethod):
    def steel_limits(self, column: Column) -> tuple[float, float]:
        """9.5.2."""
        strength = column.steel_force / column.steel_area / column.factors.gamma_s
        return max(0.1 * column.load / strength, 0.002 * column.area), 0.04 * column.area


class _Simplified(_En1992):
    @abstractmethod
    def with_second_order(self, column: Column, bending: Bending, first_order: float, sheet: Sheet) -> float:
        """MEd from M0Ed; infinite if the column buckles."""

    def _moment(self, column: Column, bending: Bending, imperfect: bool, sheet: Sheet) -> float:
        load, (n, omega) = column.load, _relative_forces(column)
        slenderness = sheet.note("lambda", _slenderness(bending), source="equation 5.14")
        sheet.note("n", n)
        sheet.note("omega", omega)
        creep = sheet.note("phi_ef", _effective_creep(column), source="equation 5.19")
        added = sheet.note("ei", _imperfection(column, bending) * imperfect, "length", "equation 5.2")
        # Where the moments come mainly from imperfections, the ratio is 1.
        ends_govern = bending.e2 > max(added, abs(bending.bow), 1e-6 * bending.profile.depth)
        ratio = max(bending.e1 / bending.e2, -1.0) if ends_govern else 1.0
        limit = sheet.note(
            "lambda_lim", code.slenderness_limit(n, omega, creep, ratio), source="equation 5.13N"
        )
        moment = load * (equivalent_eccentricity(bending) + added)
        sheet.note("M0Ed", moment, "moment", "equation 5.32, with ei")
        if slenderness >= limit:
            moment = self.with_second_order(column, bending, moment, sheet)
        floors = [bending.e2 + added]
        floors += [code.minimum_eccentricity(bending.profile.depth)] * (
            column.factors.imperfections and imperfect
        )
        return sheet.note("MEd", max(moment, load * max(floors)), "moment", "at least the end moment")

    def _in_plane(self, column: Column, bending: Bending, sheet: Sheet) -> Check:
        moment = self._moment(column, bending, True, sheet)
        if moment == math.inf:
            return UNSTABLE
        return section_check(bending, parabola_laws(column), column.load, moment, sheet, "MRd")

    def _both_planes(self, column: Column, imperfect: str, sheet: Sheet) -> Check:
        """5.8.9, with the imperfection in one plane."""
        shares, relative, slenderness = [], [], []
        for plane in "yz":
            trials = []
            for bending in (each for each in column.bendings if each.profile.side[1] == plane):
                own = Sheet(sheet.kept)
                trials.append((self._moment(column, bending, plane == imperfect, own), bending, own))
            moment, bending, own = max(trials, key=lambda trial: trial[0])
            state = bending.profile.section(parabola_laws(column)).ultimate(column.load)
            if moment == math.inf or state is None or state.moment <= 0:
                return UNSTABLE if moment == math.inf else SQUASHED
            shares.append(max(moment, 0.0) / own.note("MRd", state.moment, "moment"))
            sheet.lines += [line._replace(symbol=f"{line.symbol} ({plane})") for line in own.lines]
            relative.append(moment / bending.profile.radius)
            slenderness.append(_slenderness(bending))
        if code.planes_are_separate(slenderness[0] / slenderness[1], *relative):
            return Check(1 - sheet.note("MEd/MRd", max(shares), source="equation 5.38: separate"), "crushing")
        n, omega = _relative_forces(column)
        exponent = sheet.note(
            "a", code.biaxial_exponent(column.shape, n / (1 + omega)), source="in equation 5.39"
        )
        total = sheet.note("sum", sum(share**exponent for share in shares), source="equation 5.39")
        return Check((1 - total) / (1 + total), "crushing")

    def check(self, column: Column, sheet: Sheet) -> Check:
        require_reinforced(column)
        require_symmetry(column)
        require_known_strength(column)
        if not column.biaxial:
            return governing(column, sheet, lambda bending, on: self._in_plane(column, bending, on))
        sheets = {plane: Sheet(sheet.kept) for plane in ("yz" if column.factors.imperfections else "y")}
        check, plane = min((self._both_planes(column, plane, own), plane) for plane, own in sheets.items())
        sheet.lines += sheets[plane].lines
        return check


class NominalStiffness(_Simplified):
    """EN 1992's moment magnifier on a nominal stiffness."""

    name = "en1992-stiffness"
    source = "EN 1992-1-1:2004, 5.8.7"

    c0: Number = Field(
        8.0, ge=8, le=12, description="8 for a constant first-order moment; 9.6 for a parabolic one"
    )

    def with_second_order(self, column: Column, bending: Bending, first_order: float, sheet: Sheet) -> float:
        if column.steel_area < 0.002 * column.area * (1 - 1e-9):
            raise OutOfScope("it needs at least 0.2 % of reinforcement")
        n, creep = _relative_forces(column)[0], _effective_creep(column)
        factor = code.concrete_stiffness_factor(column.fc, n, _slenderness(bending), creep)
        sheet.note("Kc", factor, source="equation 5.22")
        modulus = sheet.note("Ecd", _design_modulus(column), "stress", "equation 5.20")
        rigidity = factor * modulus * bending.profile.inertia + bending.profile.steel_rigidity
        sheet.note("EI", rigidity, "rigidity", "equation 5.21")
        buckling = sheet.note("NB", math.pi**2 * rigidity / bending.effective_length**2, "force")
        if column.load >= buckling:
            return math.inf
        return first_order * sheet.note(
            "MEd/M0Ed", code.magnifier(column.load, buckling, self.c0), source="equation 5.28"
        )


class NominalCurvature(_Simplified):
    """EN 1992's second-order moment from a nominal curvature."""

    name = "en1992-curvature"
    source = "EN 1992-1-1:2004, 5.8.8"

    c: Number = Field(10.0, ge=8, le=12, description="10, or down to 8 for a constant first-order moment")
    d: Length | None = Field(None, gt=0, description="effective depth; h/2 + is if left out")

    def with_second_order(self, column: Column, bending: Bending, first_order: float, sheet: Sheet) -> float:
        profile = bending.profile
        depth = self.d or profile.depth / 2 + math.sqrt(profile.steel_inertia / column.steel_area)
        sheet.note("d", depth, "length", "equation 5.35")
        strain = max(steel.strength / steel.modulus for steel in column.steel) / column.factors.gamma_s
        axial = sheet.note("Kr", code.axial_factor(*_relative_forces(column)), source="equation 5.36")
        creep = code.creep_factor(column.fc, _slenderness(bending), _effective_creep(column))
        curvature = (
            axial * sheet.note("Kphi", creep, source="equation 5.37") * code.basic_curvature(strain, depth)
        )
        sheet.note("1/r", curvature, "curvature", "equation 5.34")
        deflection = sheet.note(
            "e2", curvature * bending.effective_length**2 / self.c, "length", "equation 5.33"
        )
        return first_order + column.load * deflection


class General(_En1992):
    """EN 1992's general method: the finite-element analysis on the code's curve, stretched for creep."""

    name = "en1992-general"
    source = "EN 1992-1-1:2004, 5.8.6"

    def _laws(self, column: Column, creep: float) -> Laws:
        table, stretch = Sargin(fc=_mean_strength(column)).curve(), 1 + creep
        try:
            concrete = Sargin(
                fc=design_strength(column),
                E=_design_modulus(column) / stretch,
                eps_c=table.peak_strain * stretch,
                eps_cu=table.crushing_strain * stretch,
            )
        except ValueError:
            raise OutOfScope("the code's curve has no shape for this strength") from None
        return Laws(with_bars(column, concrete, column.factors.gamma_s))

    def _leaning(self, column: Column, bending: Bending, laws: Laws, sheet: Sheet) -> Check:
        added = sheet.note("ei", _imperfection(column, bending), "length", "equation 5.2")
        capacity, mode = column.analyse(laws, bending.profile.side, added)
        check = Check(sheet.note("NRd", capacity, "force", "by finite elements") / column.load - 1, mode)
        if not added or column.skew:
            return check
        least = column.load * code.minimum_eccentricity(bending.profile.depth)
        return min(check, section_check(bending, parabola_laws(column), column.load, least, sheet, "MRd"))

    def check(self, column: Column, sheet: Sheet) -> Check:
        require_concrete_and_bars(column)
        require_known_strength(column)
        creep = sheet.note("phi_ef", round(_effective_creep(column), 6), source="equation 5.19")
        sheet.note("fcd", design_strength(column), "stress")
        sheet.note("Ecd", _design_modulus(column), "stress", "equation 5.20")
        laws = column.remember(("en1992 general", creep), lambda: self._laws(column, creep))
        return governing(column, sheet, lambda bending, on: self._leaning(column, bending, laws, on))
