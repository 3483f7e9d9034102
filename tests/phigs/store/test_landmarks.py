"""The index of labels and executes, against a search from the start."""

import random

import pytest

import phigs
from phigs import elements as el
from phigs.store import landmarks

OTHER = el.SetInteriorColor(1)


@pytest.mark.parametrize("spacing", [2, 64, 2**24])
def test_it_follows_any_splices(monkeypatch, spacing):
    monkeypatch.setattr(landmarks, "_SPACING", spacing)
    chance = random.Random(spacing)
    choices = [OTHER, *map(el.Label, range(4)), *map(el.ExecuteStructure, range(4))]
    store = phigs.Store.from_structures({"s": chance.choices(choices, k=60)})
    held, editor = store["s"], store.open("s")
    for _ in range(600):
        editor.pointer = chance.choice([0, 20, chance.randrange(len(held) + 1)])
        if chance.random() < 0.3:
            editor.delete_range(editor.pointer, editor.pointer + chance.randrange(6))
        else:
            chance.choice([editor.insert, editor.replace])(*chance.choices(choices, k=chance.randrange(1, 4)))
        if chance.random() < 0.5:
            key, after = chance.randrange(4), chance.randrange(len(held) + 1)
            labels = [at for at, element in enumerate(held, 1) if element == choices[1 + key] and at > after]
            assert held._find_label(key, after) == next(iter(labels), None)
            assert held._executing(key) == [at for at, element in enumerate(held, 1) if element == choices[5 + key]]


@pytest.mark.parametrize("place", [lambda n: 0, lambda n: 50, lambda n: 50 + n, lambda n: 50 + n // 2])
def test_crowding_one_place_renumbers_only_a_few_elements_for_each(monkeypatch, place):
    looked, keys_of = [], landmarks.keys_of
    monkeypatch.setattr(landmarks, "keys_of", lambda element: looked.append(element) or keys_of(element))
    store = phigs.Store.from_structures({"s": [OTHER] * 100})
    editor = store.open("s")
    for number in range(3000):
        editor.pointer = place(number)
        editor.add(el.Label(number))
        assert store["s"]._find_label(number) == place(number) + 1
    assert len(looked) < 3000 * 40  # indexing afresh each time would look at 1,600 for each
