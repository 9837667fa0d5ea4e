"""The constants that steer the iteration within one step. None of them changes a converged answer."""

# State determination

TRACE = 1e-8
"""The share of its uncracked stiffness that keeps a wholly cracked or yielded section invertible."""
RIGID = 1e12
"""The factor on a plane frame's stiffness out of its plane, which puts that plane below round-off."""
CLOSING_STRAIN = 1e-10
"""Plain concrete with every crack open is drawn shut by the force of this strain, which no output shows."""
STRAIN_PER_TOLERANCE = 1e-2
"""A creeping fibre's last correction is taken along its tangent. Strains are about 1e-3, and that error is
of second order, so ten times the force tolerance is ample."""
FIBRE_NEWTON_ITERATIONS = 4
"""Enough for a smooth law. After that Newton's method is cycling at a kink, and the initial modulus is used."""
FIBRE_ITERATIONS = 200
"""With the initial modulus the error falls by c / (1 + c) each time, which serves for coefficients c up to 15."""
LEAST_DIVISOR = 0.2
"""Keeps a fibre's compliance with creep finite where its law softens steeply."""

# Convergence

LEAST_STRAIN = 1e-6
"""Residuals are measured against a member's forces, but never against less than this strain would cause."""
STOCKY = 10.0
"""A nodal force is measured by the shear of this many times a member's moment, as a slender member's axial
scale would hide a transverse residual."""

# Algorithms

SECANT_ITERATIONS = 12
"""Anderson's mixing has used its memory twice by then, and Newton's method does better."""
STALL = 0.2
"""Two secant iterations must cut the residual to this share, or Newton's method takes over."""
NEWTON_ITERATIONS = 40
"""Leaves room for a few line searches. Beyond it, a shorter step is cheaper."""
FREE_NEWTON_ITERATIONS = 4
"""Before a rise of the residual starts a line search: as cracks open, it often rises at first."""
HALVINGS = 4
"""Of a line search. A sixteenth of a step that still does not help points the wrong way."""
SECANT_ALONE_ITERATIONS = 400
"""Half of them unmixed, which is slow but finds a cracked state that no tangent points to."""
LEAST_STRAIN_LIMIT = 1e-3
"""No iteration moves a section further than this, or than its deformation so far: half a peak strain."""
DESCENT_ITERATIONS = 3000
"""Damped modified Newton converges linearly, and slowly beside a peak."""
LONGEST_DESCENT = 3e-4
"""The strain of one such iteration: a few cracking strains, so that it cannot leap a stable state."""
RELAXATION = 1.3
"""Undoes a halving of the damping in three iterations."""
COLLAPSING_ITERATIONS = 30
"""So many full-length iterations in an unstable state, 1 % of strain, mean that it will not come to rest."""
COLLAPSED = 0.1
"""A strain that no structure at rest has."""

# Error of a time step

LEAST_BENDING = 1e-6
"""Bending strain below this is round-off in a straight member, and does not limit the steps."""
