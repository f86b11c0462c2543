"""Who is blamed for a failure: the worker or the job."""

from cpmpsat.cluster.crew.roster import STRIKES, TRIES, Roster


def fail_until_hopeless(roster, job, posts):
    tried = [posts[0]]
    roster.failed(job, posts[0], "bad job")
    while not roster.hopeless(job, posts):
        tried.append(next(iter(roster.next_for(job, posts))))
        roster.failed(job, tried[-1], "bad job")
        assert len(tried) <= len(posts) + TRIES
    roster.forget(job)
    return "".join(tried)


def test_a_worker_is_retired_once_others_have_done_the_jobs_that_it_failed():
    roster = Roster()
    for job in range(STRIKES):
        assert roster.trusted("a")
        roster.failed(job, "a", f"cause {job}")
        assert roster.next_for(job, ["a", "b"]) == ["b"]
    assert not roster.trusted("a") and not roster.retired("a")
    last = [failure for job in range(STRIKES) for failure in roster.succeeded(job, "b")]
    assert [(failure.post, failure.cause) for failure in last] == [("a", f"cause {STRIKES - 1}")]
    assert roster.retired("a") and roster.trusted("b")


def test_failures_between_successes_retire_nobody():
    roster = Roster()
    for job in range(10):
        roster.failed(job, "a", "cause")
        assert not roster.succeeded(job, "b") and not roster.succeeded(-1, "a")
    assert roster.trusted("a")


def test_jobs_that_fail_everywhere_end_and_retire_nobody():
    for posts, tried in ("a", "aaa"), ("ab", "aba"), ("abcde", "abcde"):
        roster = Roster()
        for job in range(10):
            assert fail_until_hopeless(roster, job, posts) == tried
        assert all(map(roster.trusted, posts))


def test_three_sound_workers_are_enough_to_condemn_a_job():
    roster = Roster()
    for post in "adef":
        roster.succeeded(post, post)
    assert fail_until_hopeless(roster, "job", "abcdef") == "ade"


def test_a_job_that_kills_its_workers_does_not_get_them_all():
    roster = Roster()
    for post in "abc":
        roster.failed("job", post, "it died", died=True)
        assert bool(roster.hopeless("job", "defg")) == (post == "c")


def test_a_job_waits_while_there_is_no_worker():
    roster = Roster()
    for post in "abc":
        roster.failed("job", post, "cause")
    assert not roster.hopeless("job", "") and not roster.hopeless("job", "abcd")


def test_a_restart_pardons_all_but_deaths():
    roster = Roster()
    for job in range(STRIKES):
        roster.failed(job, "a", "disk full")
        roster.failed(job, "b", "it died", died=True)
        roster.succeeded(job, "c")
    assert roster.retired("a") and roster.retired("b")
    roster.restarted("a")
    roster.restarted("b")
    assert roster.trusted("a") and roster.retired("b")
