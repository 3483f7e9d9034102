"""The assembly of boxes in OpenUSD, to be traversed."""

from typing import Any

from pxr import Usd, UsdGeom

from benchmarks import scenes
from benchmarks.scenes import Scene


def stage(scene: Scene) -> Any:
    """A prim for each part, with its own translation and color."""
    result = Usd.Stage.CreateInMemory()
    UsdGeom.Xform.Define(result, "/root")
    for number, (_, offset, color) in enumerate(scenes.each_part(scene)):
        part = UsdGeom.Cube.Define(result, f"/root/part{number}")
        part.AddTranslateOp().Set(tuple(offset))
        part.CreateDisplayColorAttr([tuple(color)])
    return result


def world_transforms(stage: Any) -> list[Any]:
    cache = UsdGeom.XformCache()
    return [cache.GetLocalToWorldTransform(prim) for prim in stage.Traverse() if prim.IsA(UsdGeom.Gprim)]
