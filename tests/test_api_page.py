from tests import api_page


def test_the_reference_lists_the_public_surface():
    """A change here is a change to what users may rely on. To add: python -m tests.api_page"""
    assert api_page.PAGE.read_text("utf-8") == api_page.render()


def test_every_public_name_is_described():
    assert [line for line in api_page.render().splitlines() if line.endswith("|  |")] == []
