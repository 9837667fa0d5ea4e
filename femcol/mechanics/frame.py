"""A frame's state, and the one operation on it: try a step, then commit it or try another.

Nothing outside this folder sees the kernels' arrays, but through read-only views.
"""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from femcol.hooks.plugin import Array
from femcol.mechanics import ties
from femcol.mechanics.callbacks import TASK, Callback
from femcol.mechanics.constraints import constrain
from femcol.mechanics.group_fibres import GroupFibres
from femcol.mechanics.groups import FibreLayout, prestrains
from femcol.mechanics.kernels import layout
from femcol.mechanics.kernels.fibres import determine_share
from femcol.mechanics.kernels.step import solve_step
from femcol.mechanics.linear_solvers import assembled_tangent
from femcol.mechanics.mechanisms import hinged_rotations, loose_dof, refuse_mechanism
from femcol.mechanics.mesh import Mesh
from femcol.mechanics.packing import frozen, split
from femcol.mechanics.patterns import Patterns
from femcol.mechanics.threads import Threads, thread_count
from femcol.mechanics.workspace import Storage

if TYPE_CHECKING:
    from scipy import sparse

# A settlement or a temperature may strain no section at all. Below this share of the strain that it imposes, a
# step is sized by that strain and controlled by load.
_UNRESTRAINED = 0.05
# A tie's strain, in force tolerances, within which it may count as taut or as slack. Strains are about 1e-3.
_TIE_STRAIN = 1e-3


class Strategy(NamedTuple):
    """What a step prescribes, and how it is iterated."""

    control: int
    algorithm: int


LOAD_CONTROL = Strategy(layout.LOAD_CONTROL, layout.CHOSEN_SOLVER)
STRAIN_CONTROL = Strategy(layout.STRAIN_CONTROL, layout.CHOSEN_SOLVER)
TIME_CONTROL = Strategy(layout.TIME_CONTROL, layout.CHOSEN_SOLVER)
SECANT_ALONE = Strategy(layout.NO_PREDICTOR, layout.SECANT_ALONE)
DESCENT = Strategy(layout.NO_PREDICTOR, layout.DESCENT)


class Attempt(NamedTuple):
    """A step that reached equilibrium. Deformations are strains, at the section where they are largest."""

    unstable_modes: int
    factor: float
    compliance: float
    """Deformation per unit of load factor, from here on."""
    slope: float
    """Load factor per unit of the deformation that led here; negative beyond a peak."""
    correction: float
    """How far the answer lies from the prediction."""
    deformation: float


class Response(NamedTuple):
    """Read-only views of the trial state, shaped as in `Workspace`."""

    displacement: Array
    reaction: Array
    actions: Array
    deformation: Array
    force: Array
    shear: Array
    deflection: Array
    extremes: Array


def _unchecked(kernel: Any) -> Any:
    """The way into a kernel that has already seen this workspace; numba's look at its types takes microseconds."""
    return _only_entry(kernel) if len(kernel.overloads) == 1 else kernel


@functools.cache
def _only_entry(kernel: Any) -> Any:
    return next(iter(kernel.overloads.values())).entry_point


class Frame:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.fibres, self.patterns = mesh, FibreLayout(mesh), Patterns(mesh)
        held, self.undefined = hinged_rotations(mesh, self.patterns.nodal[..., layout.APPLIED])
        """(node, degree of freedom): rotations of a node at which every member is released."""
        self._restrained = mesh.supported | held
        self.constraints = constrain(~self._restrained, mesh.ends, mesh.diaphragms)
        self.patterns.settle(self.constraints)
        self._imposed = self.patterns.imposed_strains()
        # A numpy law holds Python's lock, so threads would gain nothing.
        threads = 1 if self.fibres.callbacks else thread_count(self.fibres.fibre_count)
        self._storage = storage = Storage(mesh, self.fibres, self.constraints, threads)
        self._work = work = storage.work
        self._callbacks = [each for each in (storage.solver.callback, *self.fibres.callbacks) if each]
        self._threads = pool = Threads(threads) if threads > 1 else None
        if pool:
            share = functools.partial(determine_share, work)
            self._callbacks.append(Callback(TASK, lambda tasks, _: pool.worst(share, tasks), layout.HALTED))
            work.settings["threads"] = self._callbacks[-1].address
        self.record, self.record_shapes = frozen(storage.response), storage.response_shapes
        """All of `response` in one row."""
        self.response = Response(**split(self.record, self.record_shapes))
        tables = mesh.model.structure.members.values()
        self._ties = [
            index
            for index, member in enumerate(tables)
            if member.tension_only and mesh.members["active"][index, layout.AXIAL]
        ]
        self._solve_step, self._determine_share = solve_step, determine_share
        self._moved = False  # whether the trial state differs from the committed one
        if mesh.model.column is None:
            refuse_mechanism(mesh, self._restrained, self.constraints, self._unstressed_pivots)
        for group in self.fibres.groups:
            if group.mesh.prestress.any():
                inelastic = work.creep[layout.INELASTIC, group.fibres]
                inelastic.reshape(-1, group.mesh.prestress.size)[:] = -prestrains(group, mesh.model)

    @property
    def calls_back(self) -> bool:
        """Whether compiled code calls Python: for a numpy law, for threads, or for SuperLU."""
        return bool(self._callbacks)

    def group(self, index: int) -> GroupFibres:
        return GroupFibres(self._work, index, self.fibres.groups[index])

    def each(self, function: Callable[[Any], Any], entries: Iterable[Any]) -> list[Any]:
        """`function` of each entry: side by side, if the frame is large."""
        return (
            self._threads.each(function, entries) if self._threads else [function(entry) for entry in entries]
        )

    def _unstressed_pivots(self) -> Array:
        self._solve(LOAD_CONTROL, 0.0)
        self.revert()
        return self._storage.solver.pivots()

    def set_loads(self, factors: list[float], rates: list[float], factor: float = 0.0) -> None:
        """The load becomes `factors` plus the load factor times `rates`, and the load factor `factor`."""
        work = self._work
        np.dot(self.patterns.table.T, np.array([factors, rates]).T, out=self._storage.loads)
        work.unknowns[-1] = work.committed[work.unknowns.size - 1] = factor
        if any(self._imposed):
            work.settings["least_compliance"] = _UNRESTRAINED * np.abs(rates) @ self._imposed

    def attempt(self, strategy: Strategy, size: float) -> Attempt | None:
        """Seek equilibrium a step on from the committed state. None if the iteration stalls."""
        if self._ties:
            return self._attempt_with_ties(strategy, size)
        self.revert()
        return self._solve(strategy, size)

    def come_to_rest(self, size: float, surplus: float = 0.0) -> Attempt | None:
        """Add `size` to the load factor, and let the frame run on to a stable state. None if it finds none.

        Just past a peak it would take for ever to start. A `surplus` of load pushes it off, and leaves no trace.
        """
        attempt = self.attempt(DESCENT, size + surplus)
        return self._solve(DESCENT, -surplus) if attempt and surplus else attempt

    def _solve(self, strategy: Strategy, size: float) -> Attempt | None:
        self._moved = True
        status, *found = self._solve_step(self._work, strategy.control, strategy.algorithm, size)
        self._solve_step = _unchecked(solve_step)
        if status == layout.HALTED:
            raise self._failure()
        return Attempt._make(found) if status == layout.DONE else None

    def _attempt_with_ties(self, strategy: Strategy, size: float) -> Attempt | None:
        mesh, work, members = self.mesh, self._work, np.array(self._ties)
        self.revert()
        start, last = (
            frozenset(np.flatnonzero(self._storage.slack).tolist()),
            dict[ties.Slack, Attempt | None](),
        )

        def solve(slack: ties.Slack) -> ties.Trial | None:
            self.revert()
            self._storage.slack[members] = loose = np.isin(members, list(slack))
            work.members["active"][members, layout.AXIAL] = ~loose
            # The section that was most active may be in a tie that has gone slack.
            changed = slack != start and strategy == STRAIN_CONTROL
            last.clear()
            last[slack] = attempt = self._solve(LOAD_CONTROL if changed else strategy, size)
            stretches = work.members["misfit"][members, layout.AXIAL] / mesh.lengths[members]
            pulls = work.basic[members, layout.AXIAL] / mesh.members["initial"][members, 0]
            tolerance = _TIE_STRAIN * mesh.model.analysis.tolerance
            return attempt and ties.judge(
                members, slack, np.where(loose, stretches, pulls), tolerance, not attempt.unstable_modes
            )

        found = ties.settle(
            start, members.size, solve, lambda slack: loose_dof(mesh, self._restrained, slack) is None
        )
        if found is None:
            return None
        if found.slack not in last:
            solve(found.slack)
        attempt = last[found.slack]
        return attempt if found.stands or not attempt else attempt._replace(unstable_modes=1)

    def _failure(self) -> BaseException:
        waiting = [callback.errors.pop() for callback in self._callbacks if callback.errors]
        return waiting[0] if waiting else self.fibres.groups[self._work.settings["culprit"][0]].call.failure()

    def commit(self) -> None:
        if self._threads:
            status = self._threads.worst(functools.partial(determine_share, self._work), layout.COMMIT)
        else:
            status = self._determine_share(self._work, layout.COMMIT, 0)
            self._determine_share = _unchecked(determine_share)
        if status != layout.DONE:
            raise self._failure()
        self.keep()

    def keep(self) -> None:
        """Make the trial state the committed one, when the laws' states already belong to it."""
        self._work.committed[:] = self._storage.trial
        self._moved = False

    def revert(self) -> None:
        if self._moved:
            self._storage.trial[:] = self._work.committed
            self._moved = False

    def remember_step(self) -> None:
        """Before it is committed, make the trial step the predictor of time control."""
        work = self._work
        np.subtract(work.unknowns, work.committed[: work.unknowns.size], out=work.vectors[layout.PREDICTOR])

    @contextlib.contextmanager
    def excursion(self) -> Iterator[None]:
        """Whatever is committed or loaded within is forgotten afterwards."""
        arrays = self._work.committed, self._work.law_state, self._work.settings, self._storage.loads
        kept = [array.copy() for array in arrays]
        yield
        for array, old in zip(arrays, kept, strict=True):
            array[:] = old
        self._moved = True

    def tangent(self) -> "sparse.csc_array":
        """The tangent stiffness of the equations, at the last attempt. `constraints` maps them to the nodes."""
        return assembled_tangent(self._work.members, self.mesh.springs, self.constraints)

    def section_tangent(self, station: int) -> Array:
        """The lower triangle of a section's tangent stiffness, at the last attempt."""
        return frozen(self._work.sections["stiffness"][station])

    def deformation_rates(self) -> Array:
        """(station, 3): the change of the section deformations with the load factor."""
        return frozen(split(self._work.tangent_solution, self._storage.unknown_shapes)["mechanical"])

    def softest_mode(self) -> Array:
        """The section deformations under a load with no pattern: near buckling, those of the buckling mode."""
        mesh, work, loads = self.mesh, self._work, self._storage.loads
        with self.excursion():
            loads[:, 0] += work.unknowns[-1] * loads[:, 1]
            loads[:, 1] = work.unknowns[-1] = 0.0
            self.commit()
            work.nodal_loads[:, layout.APPLIED, 1] = mesh.lengths.mean() * np.sin(
                np.arange(mesh.springs.size) ** 2
            )
            across = np.cos(np.arange(3 * len(mesh.members)) ** 2).reshape(-1, 3)[:, 1 : mesh.planes + 1]
            places = mesh.stations["position"]
            moments = mesh.lengths[mesh.owners] ** 2 * places * (places - 1) / 2
            work.span_loads[:, 1 : mesh.planes + 1, 1] = moments[:, None] * across[mesh.owners]
            self._solve(LOAD_CONTROL, 0.0)
        return self.deformation_rates()

    def state_arrays(self) -> dict[str, Array]:
        """Live views of all that a run goes on from. To restore a state, fill them and `keep` it."""
        storage, work = self._storage, self._work
        views = {"frame/slack": storage.slack}
        for prefix, flat, shapes in (
            ("frame", storage.response, storage.response_shapes),
            ("unknowns", work.unknowns, storage.unknown_shapes),
            ("per_load", work.tangent_solution, storage.unknown_shapes),
            ("last_time_step", work.vectors[layout.PREDICTOR], storage.unknown_shapes),
        ):
            views |= {f"{prefix}/{name}": view for name, view in split(flat, shapes).items()}
        for index, group in enumerate(self.fibres.groups):
            shape = group.stations.size, group.mesh.points.shape[1]
            for name, row in (
                ("strain", layout.STRAIN),
                ("stress", layout.STRESS),
                ("tangent", layout.TANGENT),
            ):
                views[f"groups/{index}/{name}"] = work.fibres[row, group.fibres].reshape(shape)
            views[f"groups/{index}/law_state"] = work.law_state[group.states].reshape(
                *shape, group.material.law.state_size
            )
        return views
