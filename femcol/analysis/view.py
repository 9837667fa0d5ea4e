"""The frame as criteria and step listeners see it."""

from femcol.hooks.criteria import MaterialView, StructureView
from femcol.mechanics.frame import Frame
from femcol.mechanics.packing import frozen


class Viewer:
    """Call it for a view of the trial state."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        # If all members have the same stations, the arrays are the live ones and one view serves for ever.
        self._lasting = self._view() if frame.mesh.uniform else None

    def __call__(self) -> StructureView:
        return self._lasting or self._view()

    def _view(self) -> StructureView:
        frame, mesh, response = self._frame, self._frame.mesh, self._frame.response
        extremes = zip(frame.fibres.materials, mesh.by_member(response.extremes, axis=2), strict=True)
        return StructureView(
            members=mesh.member_names,
            lengths=frozen(mesh.lengths),
            materials={name: MaterialView(mesh.model.materials[name].traits, *own) for name, own in extremes},
            force=mesh.by_member(response.force),
            deformation=mesh.by_member(response.deformation),
            deflection=mesh.by_member(response.deflection),
            nodes=tuple(mesh.nodes),
            ends=frozen(mesh.ends),
            coordinates=frozen(mesh.positions[:, : mesh.planes + 1]),
            displacement=response.displacement.reshape(len(mesh.nodes), -1)[:, : mesh.planes + 1],
        )
