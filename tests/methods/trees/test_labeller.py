import numpy as np
import pytest

from subcensus.classes.canonical import canonical_codes
from subcensus.classes.codes import decode, encode
from subcensus.methods.trees.draw import MISS
from subcensus.methods.trees.labeller import NOWHERE, Labeller
from subcensus.methods.trees.normal_form import RANK_BITS, RANK_MASK, normal_forms
from tests.methods.trees.test_family import SIZES, random_classes


def reordered(code, order, directed):
    return encode([(order[u], order[v]) for u, v in decode(code, len(order), directed)], directed)


def shuffled(codes, k, directed, times):
    random = np.random.default_rng(k)
    codes = np.repeat(codes, times).tolist()
    return np.array([reordered(one, random.permutation(k).tolist(), directed) for one in codes])


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_a_normal_form_is_the_code_in_the_order_of_its_ranks(k, directed):
    classes = random_classes(k, directed, 30)
    codes = shuffled(classes, k, directed, 10)
    forms = normal_forms(codes, k, directed)
    for code, form, ranks in zip(codes.tolist(), forms.codes, forms.ranks.tolist(), strict=True):
        order = [ranks >> slot * RANK_BITS & RANK_MASK for slot in range(k)]
        assert sorted(order) == [*range(k)]
        assert reordered(code, order, directed) == form
    assert len(set(forms.codes)) < 3 * len(classes)
    assert not np.ptp(forms.fingerprints.reshape(-1, 10), axis=1).any()


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_a_labeller_gives_each_code_its_class_or_nowhere_if_that_is_not_wanted(k, directed):
    classes = random_classes(k, directed, 30)
    codes = np.append(shuffled(classes, k, directed, 10), MISS)
    canonical = np.append(canonical_codes(codes[:-1], k, directed), MISS)
    for wanted in (None, classes[::2]):
        labeller = Labeller(k, directed, wanted)
        kept = np.isin(canonical, classes if wanted is None else wanted)
        for _ in range(2):  # the second time from its cache
            places = labeller(codes)
            assert np.array_equal(places != NOWHERE, kept)
            assert np.array_equal(labeller.classes.codes[places][kept], canonical[kept])
