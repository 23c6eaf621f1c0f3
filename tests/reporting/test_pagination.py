from hypothesis import given
from hypothesis import strategies as st

from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.reporting.elements import (
    Listing,
    Paragraph,
    Plot,
    PrintedRow,
    PrintedTable,
    SectionHeading,
)
from creepfit_gui.reporting.pagination import paginate

PAGE, LINE = 1000, 20


def measure(element):
    """Ten words or one row to a line."""
    if isinstance(element, PrintedTable):
        return LINE * (1 + len(element.items))
    if isinstance(element, Listing):
        return LINE * len(element.items)
    return LINE * -(-len(element.text.split()) // 10)


def table(rows):
    return PrintedTable(("n",), tuple(PrintedRow((str(k),)) for k in range(rows)), (True,))


def prose(words):
    return Paragraph(" ".join(map(str, range(words))))


def plot():
    return Plot(Drawing(), "caption", least=200, most=400)


def laid_out(*elements):
    return [[placed.element for placed in page] for page in paginate(elements, PAGE, measure)]


def contents(elements):
    """Every word and row, in order."""
    texts = [element for element in elements if not isinstance(element, Plot)]
    return [part for e in texts for part in getattr(e, "items", None) or e.text.split()]


def test_a_long_table_is_cut_and_repeats_its_headings():
    pages = laid_out(table(120))
    assert [len(page[0].items) for page in pages] == [49, 49, 22]
    assert all(page[0].headings == ("n",) for page in pages)


def test_a_heading_stays_with_what_follows():
    heading = SectionHeading("Next")
    assert laid_out(table(46), heading, table(5))[1][0] is heading


def test_text_moves_up_past_a_plot_that_does_not_fit():
    picture, after = plot(), prose(30)
    first, second = laid_out(table(40), picture, after)
    assert first[-1] is after
    assert second == [picture]


def test_a_nearly_full_page_keeps_a_table_whole_and_a_plot_in_its_section():
    whole, picture, heading = table(12), plot(), SectionHeading("Next")
    assert laid_out(table(42), whole)[1] == [whole]
    assert laid_out(table(42), picture, heading, prose(5))[1][:2] == [picture, heading]


def test_plots_stretch_to_fill_the_page_within_their_limits():
    (full,) = paginate([table(32), plot()], PAGE, measure)
    assert full[-1].top + full[-1].height == PAGE
    ((alone,),) = paginate([plot()], PAGE, measure)
    assert alone.height == 400 + LINE


@given(
    st.lists(
        st.one_of(
            st.builds(SectionHeading, st.just("Heading")),
            st.builds(plot),
            st.builds(table, st.integers(1, 200)),
            st.builds(prose, st.integers(1, 900)),
        ),
        max_size=14,
    )
)
def test_nothing_is_lost_or_overlaps_and_no_page_is_left_half_empty(elements):
    pages = paginate(elements, PAGE, measure)
    placed = [place.element for page in pages for place in page]
    assert contents(placed) == contents(elements)
    assert [e for e in placed if isinstance(e, Plot)] == [
        e for e in elements if isinstance(e, Plot)
    ]
    for page in pages:
        ends = [place.top + place.height for place in page]
        assert all(end <= below.top for end, below in zip(ends, page[1:], strict=False))
        assert ends[-1] <= PAGE + 1e-9
        assert ends[-1] > PAGE / 2 or page is pages[-1]
