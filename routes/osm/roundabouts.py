"""Widens roundabouts that are drawn smaller than a car can drive round."""

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from routes.osm.area import Area
from routes.osm.extract import Node

SMALLEST_RADIUS = 12.0  # m
CLEARANCE = 5.0  # m outside the widened ring within which the approaches lose their nodes
LARGEST_GAP = np.pi / 2  # a ring with more than this missing has been cut by the edge of the map


def widen_roundabouts(area: Area) -> Area:
    extract = area.extract
    rings = [way for way in extract.roads if way.tags.get("junction") == "roundabout"]
    numbers = {node: i for i, node in enumerate(dict.fromkeys(node for way in rings for node in way.nodes))}
    if not numbers:
        return area
    links = np.array([(numbers[way.nodes[0]], numbers[node]) for way in rings for node in way.nodes]).T
    graph = coo_array((np.ones(links.shape[1]), tuple(links)), shape=(len(numbers),) * 2)
    labels, ids = connected_components(graph, directed=False)[1], np.array(list(numbers))
    uses = Counter(node for way in extract.roads for node in (*way.nodes, way.nodes[0], way.nodes[-1]))
    nodes, dropped = dict(extract.nodes), set()
    for label in range(labels.max() + 1):
        ring = ids[labels == label].tolist()
        points = np.array([area.places[node] for node in ring])
        centre = complex(*((part.min() + part.max()) / 2 for part in (points.real, points.imag)))
        angles = np.sort(np.angle(points - centre))
        if (
            np.abs(points - centre).mean() >= SMALLEST_RADIUS
            or np.diff(angles, append=angles[0] + 2 * np.pi).max() > LARGEST_GAP
        ):
            continue
        for node, point in zip(ring, centre + SMALLEST_RADIUS * np.exp(1j * np.angle(points - centre)), strict=True):
            nodes[node] = Node(*area.geo.to_lat_lon(point.real, point.imag))
        approaches = (node for way in extract.roads if not set(ring).isdisjoint(way.nodes) for node in way.nodes)
        dropped |= {
            n for n in approaches if uses[n] == 1 and abs(area.places[n] - centre) < SMALLEST_RADIUS + CLEARANCE
        } - set(ring)
    roads = [way._replace(nodes=[node for node in way.nodes if node not in dropped]) for way in extract.roads]
    return Area(replace(extract, nodes=nodes, roads=roads))
