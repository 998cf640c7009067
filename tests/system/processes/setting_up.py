"""The administrator's steps on the page that sets a campaign up."""


def fill_line(page, number, name, role, people):
    line = page.get_by_role("group", name=f"Line {number}", exact=True)
    line.get_by_label("Organisation").fill(name)
    line.get_by_label("Role").select_option(label=role)
    line.get_by_label("email addresses").fill(people)


def links_shown(page):
    """Each invited address, and its link."""
    rows = page.locator(".invitations li").all()
    return {row.locator("strong").inner_text(): row.locator("code").inner_text() for row in rows}
