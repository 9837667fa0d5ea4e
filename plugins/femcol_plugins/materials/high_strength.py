"""How the curves of concrete change with its strength, after table 3.1 of EN 1992-1-1:2004."""

ORDINARY = 50.0  # MPa: up to here the strains are the same for every strength
_STRONGEST = 90.0


def mean_modulus(fcm: float) -> float:
    """Ecm."""
    return 22_000 * (fcm / 10) ** 0.3


def softening_limit(fcm: float) -> float:
    """eps_cu1."""
    return (3.5 if fcm < 58 else 2.8 + 27 * (max(98 - fcm, 0) / 100) ** 4) / 1000


def parabola_shape(fck: float) -> tuple[float, float, float]:
    """eps_c2, eps_cu2 and n. Beyond the table the strains grow so that the modulus goes as Ecm does."""
    if fck <= ORDINARY:
        return 0.002, 0.0035, 2.0
    if fck > _STRONGEST:
        peak = 0.0026 * (fck / _STRONGEST) ** 0.7
        return peak, peak, 1.4
    rest = ((_STRONGEST - fck) / 100) ** 4
    crushing = (2.6 + 35 * rest) / 1000
    return min((2.0 + 0.085 * (fck - ORDINARY) ** 0.53) / 1000, crushing), crushing, 1.4 + 23.4 * rest


def parabola_peak(fc: float, exponent: float, crushing: float | None) -> float:
    """The peak strain at which a parabola of any exponent has the table's modulus, but before `crushing`."""
    if fc <= ORDINARY:
        return 0.002
    peak, _, usual = parabola_shape(fc)
    return min(peak * exponent / usual, max(crushing or 1.0, 0.002))
