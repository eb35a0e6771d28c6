from docs.refresh import GUIDE, refreshed


def test_the_guide_shows_the_example_files_as_they_are():
    assert "def catch_up(" in GUIDE.read_text()
    assert GUIDE.read_text() == refreshed(GUIDE.read_text()), "run: python docs/refresh.py"
