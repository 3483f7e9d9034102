"""The lighting equations for one point at a time, sharing no code with the product."""

import math
from typing import NamedTuple

import numpy as np

import phigs


class Lit(NamedTuple):
    color: np.ndarray
    margin: float  # how near the point is to a step in the lighting, as a cosine


def unit(vector):
    return np.asarray(vector, float) / np.linalg.norm(vector)


def mirrored(to_light, normal):
    return 2 * (normal @ to_light) * normal - to_light


def phigs_plus(point, normal, to_eye, color, properties, lights):
    """`properties` is a SetSurfaceProperties element."""
    total, margin = np.zeros(3), 1.0
    for light in lights:
        if type(light) is phigs.AmbientLight:
            total += properties.ambient * np.multiply(color, light.color)
            continue
        if type(light) is phigs.DirectionalLight:
            to_light, weight = -unit(light.direction), 1.0
        else:
            to_light = unit(np.subtract(light.position, point))
            weight = 1 / (light.attenuation[0] + light.attenuation[1] * math.dist(light.position, point))
        if type(light) is phigs.SpotLight:
            cosine = -to_light @ unit(light.direction)
            weight *= max(cosine, 0) ** light.exponent if cosine >= math.cos(light.spread) else 0
            margin = min(margin, abs(cosine - math.cos(light.spread)))
        margin = min(margin, abs(normal @ to_light))
        if normal @ to_light > 0:
            glint = max(mirrored(to_light, normal) @ to_eye, 0) ** properties.exponent
            diffuse = properties.diffuse * (normal @ to_light) * np.array(color)
            specular = properties.specular * glint * np.array(properties.specular_color)
            total += weight * np.array(light.color) * (diffuse + specular)
    return Lit(np.minimum(total, 1), margin)


def iris(point, normal, to_eye, material, lights, model):
    """The definitions are dicts of every property, with lights in world coordinates."""
    total, margin = material["emission"] + np.multiply(material["ambient"], model["ambient"]), 1.0
    for light in lights:
        *position, w = light["position"]
        to_light, weight = unit(position), 1.0
        if w:
            position = np.divide(position, w)
            to_light = unit(position - point)
            weight = min(1, 1 / (model["attenuation"][0] + model["attenuation"][1] * math.dist(position, point)))
            exponent, spread = light["spotlight"]
            if spread != 180:
                cosine, edge = -to_light @ unit(light["spotdirection"]), math.cos(math.radians(spread))
                weight *= max(cosine, 0) ** exponent if cosine >= edge else 0
                margin = min(margin, abs(cosine - edge))
        term = np.multiply(material["ambient"], light["ambient"])
        margin = min(margin, abs(normal @ to_light))
        if normal @ to_light > 0:
            cosine = normal @ unit(to_light + to_eye) if model["half_angle"] else mirrored(to_light, normal) @ to_eye
            glint = max(cosine, 0) ** material["shininess"] if material["shininess"] else 0
            reflected = (normal @ to_light) * np.array(material["diffuse"]) + glint * np.array(material["specular"])
            term = term + light["lcolor"] * reflected
        total = total + weight * term
    return Lit(np.minimum(total, 1), margin)


def ray(camera, column, row, size):
    """The origin and direction of the line of sight through a pixel's center."""
    eye, forward = np.array(camera.eye), np.subtract(camera.target, camera.eye)
    right = unit(np.cross(forward, camera.up))
    up = unit(np.cross(right, forward))
    reach = np.linalg.norm(forward) * math.tan(camera.field_of_view / 2)
    aside = reach * ((2 * (column + 0.5) / size - 1) * right + (1 - 2 * (row + 0.5) / size) * up)
    return (eye, forward + aside) if camera.projection == "perspective" else (eye + aside, forward)


def shares(triangle, origin, direction):
    """The barycentric coordinates of the point where a ray meets a triangle's plane."""
    a, b, c = triangle
    second, third, _ = np.linalg.solve(np.column_stack([b - a, c - a, -direction]), origin - a)
    return np.array([1 - second - third, second, third])
