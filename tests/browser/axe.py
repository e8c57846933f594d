"""The scripts that judge a page: axe for accessibility, and whether it fits the screen."""

# Rows that differ from an earlier one only in their words and addresses are left out.
AXE = r"""async options => {
    const shapeOf = row => row.outerHTML
        .replace(/>\s*[^<\s][^<]*/g, ">words")
        .replace(/ (?!class=)([\w-]+)="[^"]+"/g, " $1");
    const exclude = [...document.querySelectorAll("tbody, ul, ol")].flatMap(list => {
        const rows = [...list.children], shapes = rows.map(shapeOf);
        return rows.filter((row, index) => shapes.indexOf(shapes[index]) < index);
    });
    const {violations} = await axe.run({exclude}, {resultTypes: ["violations"], ...options});
    return violations.map(({id, nodes}) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}"""
OVERFLOW = "() => document.documentElement.scrollWidth - innerWidth"
# The kinds of element on a page, each with its parent, at this width and in these colours.
PARTS = """() => {
    const look = [innerWidth, matchMedia("(prefers-color-scheme: dark)").matches];
    const kindOf = part => [
        part.tagName, part.classList, part.type, part.getAttributeNames(), !part.textContent.trim(),
    ];
    const parts = [...document.body.querySelectorAll("*")];
    return [...new Set(parts.map(part => [look, kindOf(part.parentNode), kindOf(part)].join()))]
        .join("|");
}"""
# Such a form posts to the page's address with its fragment, as after the skip link, and browsers
# then do not focus the error summary.
FORMS_WITHOUT_ACTION = "form[method=post][novalidate]:not([action])"

passed_parts = set()  # those of the pages that axe has passed in this process


def parts_of(page):
    return set(page.evaluate(PARTS).split("|"))
