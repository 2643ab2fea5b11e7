import numpy as np
import pytest

from reliability.engine import Corpus, action_of, position_of
from reliability.engine import text_classifier as classifier

THINGS = ["track adjuster", "bucket tooth", "slew motor", "hydraulic hose", "alternator", "cab door"]
SHAPES = ["replace {}", "{} leaking", "repair LH {}", "R/H {} u/s", "check {} on unit 7", "{} broken again"]


def simulated(count, seed=0):
    """Texts with a slip of the finger in every other one, and the thing that each is about."""
    random, texts = np.random.default_rng(seed), []
    labels = random.integers(len(THINGS), size=count)
    for label in labels:
        letters = list(THINGS[label])
        if random.random() < 0.5:
            del letters[random.integers(len(letters))]
        texts.append(random.choice(SHAPES).format("".join(letters)))
    return texts, labels


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("repl LH track adjuster", "left"),
        ("R/H/S boom hose", "right"),
        ("L.H. mirror", "left"),
        ("left hand rear brake", "rear left"),
        ("RF tyre", "front right"),
        ("roller RH no.3", "right 3"),
        ("ROLLER NO-7", "7"),
        ("Reseal #1 main pump", "1"),
        ("rulment stânga", "left"),
        ("Lager hinten rechts", "rear right"),
        ("левого колеса", "left"),
        ("\uff2c\uff28 pump", "left"),
        ("oil leaks L&R valves", ""),
        ("lh and rh rear lights", "rear"),
        ("rollers no 2 & 3", ""),
        ("turbo M/No:60176380", ""),
        ("not running right", ""),
        ("lights left on", ""),
        ("bright headlight, 2 x bolts", ""),
    ],
)
def test_a_position_is_read_only_where_there_is_one(text, position):
    assert position_of(text) == position


@pytest.mark.parametrize(
    ("text", "action"),
    [
        ("repl LH track adjuster", "replaced"),
        ("CHANGEOUT ~ SEAT", "replaced"),
        ("fit 2 new tyres", "replaced"),
        ("inspect and replace rollers", "replaced"),
        ("Înlocuit rulment", "replaced"),
        ("Lager getauscht", "replaced"),
        ("check and repair wiper", "repaired"),
        ("tighten belt", "adjusted"),
        ("checked seal, not replaced", "inspected"),
        ("track adjuster leaking", ""),
        ("heat exchanger blocked", ""),
        ("check valve stuck", ""),
        ("air cleaner rattles", ""),
    ],
)
def test_the_action_is_read_from_its_keywords(text, action):
    assert action_of(text) == action


def test_texts_that_differ_in_case_number_or_position_share_a_wording():
    assert Corpus(["Repair LH pump 12", "repair r/h PUMP.", "repair fan"]).wording_of.tolist() == [0, 0, 1]


def test_the_scores_are_those_of_ridge_regression():
    texts, truth = simulated(60)
    corpus = Corpus(texts)
    known = np.unique(corpus.wording_of, return_index=True)[1][:20]
    labels = np.where(np.isin(np.arange(60), known), truth, -1)
    features = corpus.features.toarray().astype(float)
    examples = features[corpus.wording_of[known]]

    guesses = corpus.learn(labels)

    penalty = classifier.PENALTY * np.eye(features.shape[1])
    exact = np.linalg.solve(examples.T @ examples + penalty, examples.T @ (truth[known, None] == guesses.classes))
    assert guesses.weights == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize("most", [1500, 12])
def test_a_few_labels_code_misspelt_texts_and_nothing_unlike_them(monkeypatch, most):
    monkeypatch.setattr(classifier, "MOST_LEARNED", most)
    texts, truth = simulated(400)

    guesses = Corpus(texts).learn(np.where(np.arange(400) < 40, 10 * truth, -1))

    assert np.mean(guesses.label == 10 * truth) > 0.95
    assert (guesses.label == 10 * truth)[guesses.is_sure].all()
    assert guesses.guess("new hidraulic hose")[0] == 30
    assert not guesses.guess("replace windscreen")[2]
    assert guesses.guess("12345") == (-1, 0, False)


def test_a_script_without_spaces_is_learned_too():
    corpus = Corpus(["更换液压泵", "轴承损坏", "液压泵漏油", "更换轴承"])

    assert corpus.learn(np.array([0, 1, -1, -1])).label[2] == 0
    assert corpus.learn(np.array([0, 1, -1, -1])).guess("轴承异响")[0] == 1


def test_names_alone_give_first_guesses_and_nothing_gives_none():
    corpus, unknown = Corpus(["slew motor noisy", "cab door jammed", ""]), np.full(3, -1)

    assert corpus.learn(unknown, {4: "Cab door", 9: "Slew motor"}).label.tolist() == [9, 4, -1]
    assert corpus.learn(unknown).label.tolist() == [-1, -1, -1]


def test_groups_are_alike_apart_and_of_one_position():
    texts, truth = simulated(300)
    corpus, is_open = Corpus(texts), np.arange(300) >= 10

    groups = corpus.groups(corpus.learn(np.full(300, -1)), is_open, np.where(truth == 2, 900.0, 1.0), 12)

    members = np.concatenate(groups)
    assert (len(groups), len(set(members)), is_open[members].all()) == (12, len(members), True)
    assert all(len({(truth[index], position_of(texts[index])) for index in group}) == 1 for group in groups)
    assert truth[groups[0][0]] == 2
    assert len(groups[0]) > 3


def test_the_first_list_names_things_and_not_what_was_done():
    texts, truth = simulated(600)

    terms = Corpus(texts).terms(np.where(truth == 4, 500.0, 10.0), 6)

    assert (terms[0].name, {term.name for term in terms}) == ("alternator", set(THINGS))
    assert terms[0].weight == 500 * len(terms[0].texts)
