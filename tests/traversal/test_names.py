from hypothesis import given
from hypothesis import strategies as st

import phigs
from traversal.names import NameSet, passes

names = st.frozensets(st.integers(0, 5), max_size=3)
filters = st.builds(phigs.Filter, st.none() | names, names)


@given(names, st.lists(st.tuples(names, st.booleans(), st.integers(0, 99))), st.lists(filters, min_size=1), st.data())
def test_a_tree_of_changes_answers_as_plain_sets_do_in_any_order(first, changes, chosen, data):
    sets = [(NameSet(first), first)]
    for changed, adding, parent in changes:
        before, members = sets[parent % len(sets)]
        sets.append((NameSet(changed, adding, before), members | changed if adding else members - changed))
    tests = [(each, passes(each)) for each in chosen]
    for name_set, members in data.draw(st.lists(st.sampled_from(sets), min_size=1)):
        chosen_filter, test = data.draw(st.sampled_from(tests))
        assert test(name_set) == chosen_filter.accepts(members)
        if data.draw(st.booleans()):
            assert name_set.members() == members
