import networkx as nx
import pytest

from subcensus.methods.trees.shapes import shapes_of


@pytest.mark.parametrize("size", range(2, 11))
def test_the_shapes_are_every_tree_once(size):
    shapes = [nx.Graph(shape.edges()) for shape in shapes_of(size)]
    trees = list(nx.nonisomorphic_trees(size))
    assert len(shapes) == len(trees)
    assert all(any(nx.is_isomorphic(tree, shape) for shape in shapes) for tree in trees)
