from emgd.runtime.daemon import logs


def test_the_log_rotates_and_stays_bounded(home):
    log = logs.open_log()
    for _ in range(700):
        log.info("x" * 10_000)
    sizes = [path.stat().st_size for path in (home / "logs").iterdir()]
    assert len(sizes) == logs.OLD_LOGS + 1
    assert max(sizes) <= logs.MAX_BYTES


def test_a_log_that_cannot_be_opened_stops_nothing(home, capsys):
    home.mkdir()
    (home / "logs").touch()
    logs.open_log().error("lost")
    assert capsys.readouterr().err == ""
