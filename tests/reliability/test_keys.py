from reliability.keys import Question, Subject, SubjectKind, Topic


def test_a_topic_leads_back_to_its_subject():
    topic = SubjectKind.TYPE.of(3).population(component_id=5).topic()
    subject = Topic(str(topic)).population.subject

    assert topic == "type:3/component:5#policy"
    assert (subject.kind, subject.pk) == (SubjectKind.TYPE, 3)
    assert Subject("part:12").population().topic(Question.STOCK) == "part:12#stock"


def test_the_ids_of_one_kind_are_picked_from_stored_text():
    assert SubjectKind.PART.ids_among(["part:1", "point:2", "part:30"]) == {1, 30}
