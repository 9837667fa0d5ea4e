"""All that changes during a run."""

from collections.abc import Callable

from femcol.analysis.creep import creeping_groups
from femcol.analysis.failure import Limits
from femcol.analysis.progress import Progress
from femcol.analysis.view import Viewer
from femcol.hooks.plugin import Array
from femcol.mechanics.frame import Frame
from femcol.mechanics.imperfection import stress_free_mesh
from femcol.mechanics.plane import plane_warnings
from femcol.model.model import Model


class State:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.mesh = stress_free_mesh(model)
        self.frame = Frame(self.mesh)
        self.creep = creeping_groups(self.frame)
        self.viewer = Viewer(self.frame)
        self.peak: dict[str, Array] = {}
        """During a collapse, the frame's arrays at the greatest load so far."""
        self.limits: Limits
        self.on_step: Callable[[], None]
        starts = [group.laws.shrinkage_start() for group in self.creep.values()]
        # Shrinkage acts from its start, but no sooner than a day after the last material is cast.
        ready = max(model.materials[name].cast for name in self.frame.fibres.materials) + 1.0
        age = min([model.stages[0].start, *(max(start, ready) for start in starts if start is not None)])
        # Tendons act as the clock starts, and are released at the first stage.
        if any(bar.prestress for group in self.frame.fibres.groups for bar in group.section.bars):
            age = model.stages[0].start
        self.progress = Progress(age, [0.0] * len(self.mesh.patterns))
        for warning in (*model.warnings, *plane_warnings(self.mesh)):
            self.warn(warning)
        for group in self.creep.values():
            known = group.material.creep.model.warnings() if group.material.creep else []
            for warning in group.laws.model.warnings():
                if warning not in known:
                    self.warn(f"materials.{group.material.name}.creep: {warning}")
        self.stop_clock()

    def warn(self, message: str) -> None:
        if message not in self.progress.warnings:
            self.progress.warnings.append(message)

    def set_age(self, age: float) -> None:
        """Where nothing creeps, time has no effect at all."""
        if self.creep:
            self.frame.set_age(age)

    def stop_clock(self) -> None:
        self.set_age(self.progress.age)
        for group in self.creep.values():
            group.hold(self.progress.age)

    def accept(self, factors: list[float], is_peak: bool = False) -> None:
        """Commit the frame's trial state, which carries the loads `factors`."""
        self.frame.commit()
        if is_peak:
            self.peak = {name: array.copy() for name, array in self.frame.state_arrays().items()}
        self.progress.factors = factors
        self.progress.step += 1
        self.on_step()

    def return_to_peak(self) -> None:
        for name, view in self.frame.state_arrays().items():
            view[...] = self.peak[name]
        self.frame.keep()
        self.peak = {}
