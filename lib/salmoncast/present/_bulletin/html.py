"""A bulletin as HTML that needs no other file."""

from collections.abc import Iterable, Sequence
from html import escape

from salmoncast.present._bulletin import blocks as sizes
from salmoncast.present._bulletin.blocks import LOOKS, Block, Charts, Line, Look, Sheet, Table, Text

_BODY = LOOKS["body"].size


def _rule(kind: str, look: Look) -> str:
    """Sizes are in ems, so that a screen can enlarge the whole page."""
    rule = (
        f"font-size: {look.size / _BODY:.3f}em; margin: {look.above / look.size:.3f}em 0 0; "
        f"color: #{look.ink}; font-weight: {'bold' if look.bold else 'normal'};"
    )
    if not look.tint:
        return f".bulletin .b-{kind} {{ {rule} }}"
    box = f"background: #{look.tint}; border-left: 0.35em solid #{look.accent};"
    padding = f"padding: {sizes.BOX_PADDING / look.size:.3f}em 0.6em;"
    lead_in = f".bulletin .b-{kind} strong {{ color: #{look.accent}; }}"
    return f".bulletin .b-{kind} {{ {rule} {box} {padding} }}\n{lead_in}"


STYLE = f"""
.bulletin {{ background: white; color: #1a1a1a; overflow-wrap: anywhere; print-color-adjust: exact;
  font: 15px/{sizes.LEADING} Arial, "Liberation Sans", Helvetica, sans-serif; }}
{chr(10).join(_rule(kind, look) for kind, look in LOOKS.items())}
.bulletin .b-dateline {{ border-bottom: 0.14em solid #0b3c5d; padding-bottom: 0.3em; }}
.bulletin .b-source {{ border-top: 1px solid #ccc; padding-top: 0.3em; }}
.bulletin .b-note {{ display: list-item; margin-left: 1.3em; }}
.bulletin .b-charts {{ display: flex; flex-wrap: wrap; gap: 0.6em; margin-top: 0.8em; }}
.bulletin .b-charts figure {{ flex: 1 1 19em; margin: 0; min-width: 0; }}
.bulletin .b-charts.b-three figure {{ flex-basis: 14em; max-width: 22em; }}
.bulletin .b-charts img {{ display: block; width: 100%; }}
.bulletin .b-line {{ align-items: center; break-inside: avoid; display: flex; flex-wrap: wrap;
  gap: 0 0.6em; }}
.bulletin .b-line > div {{ flex: 1 1 20em; min-width: 0; }}
.bulletin .b-line img {{ width: {sizes.SMALL_CHART_WIDTH / _BODY:.1f}em; }}
.bulletin .b-line .b-caption {{ margin: 0.2em 0 0 1.1em; }}
.bulletin .b-scroll {{ margin-top: 0.5em; overflow-x: auto; }}
.bulletin .b-scroll table {{ border-collapse: collapse; table-layout: auto; width: 100%; }}
.bulletin .b-scroll tr > * {{ background: white; border-bottom: 1px solid #ddd; color: #1a1a1a;
  padding: 0.08em 0.4em; text-align: right; white-space: nowrap; }}
.bulletin .b-scroll thead tr > * {{ border-bottom-color: #555; font-weight: bold; }}
.bulletin .b-scroll tr > :first-child {{ padding-left: 0; text-align: left; }}
.bulletin .b-wraps :is(th, td:first-child) {{ overflow-wrap: normal; white-space: normal; }}
.bulletin .b-more {{ margin-top: 0.6em; }}
.bulletin .b-more > summary {{ color: #1a1a1a; cursor: pointer; }}
@media screen and (max-width: 540px) {{
  .bulletin .b-scroll tr > * {{ font-size: 0.8em; overflow-wrap: normal; padding: 0.1em 0.2em;
    white-space: normal; }}
}}
@media print {{ .bulletin .b-more {{ display: none; }} }}
"""
_DOCUMENT = f"""
body {{ background: white; margin: 0; }}
.bulletin {{ margin: 2rem auto; max-width: {sizes.WIDTH / _BODY:.1f}em; padding: 0 1rem; }}
@page {{ margin: {sizes.MARGIN}pt; }}
@media print {{
  .bulletin {{ font-size: {_BODY}pt; margin: 0 auto; padding: 0; }}
  .bulletin + .bulletin {{ break-before: page; }}
  .bulletin .b-scroll {{ overflow: visible; }}
  .bulletin .b-heading {{ break-after: avoid; }}
  .bulletin :is(figure, tr, .b-whole, .b-caption) {{ break-inside: avoid; }}
}}
"""
# The card is white in a dark theme too, so the theme's pale ink must not reach it.
_INLINE = f"""
.bulletin {{ border: 1px solid #ccc; border-radius: 4px; margin: 0.5em 0; padding: 1em; }}
.bulletin .b-caption {{ color: #{LOOKS["caption"].ink} !important; }}
"""


def markup(blocks: Iterable[Block], top_heading: int = 0) -> str:
    """Without a level for the title, nothing is added to the outline of the page around it."""
    levels = {"title": f"h{top_heading}", "heading": f"h{top_heading + 1}"} if top_heading else {}
    return "\n".join(_block(block, levels) for block in blocks)


def document(sheets: Iterable[Sheet]) -> str:
    """A file. Each sheet is drawn as it comes, so that its figures need not be kept."""
    drawn = [(each.kind, each.title, _section(each, 1)) for each in sheets]
    kind, title, _ = drawn[0]
    if kind == "Forecast" and len(drawn) > 1:
        title = f"{len(drawn)} stocks"
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{kind}: {escape(title)}</title>'
        f"<style>{STYLE}{_DOCUMENT}</style></head>\n"
        f"<body><main>{''.join(section for _, _, section in drawn)}</main></body></html>\n"
    )


def inline(sheets: Sequence[Sheet]) -> str:
    """For a notebook, which has no style sheet of ours."""
    return f"<style>{STYLE}{_INLINE}</style>" + "".join(_section(each, 0) for each in sheets)


def _section(page: Sheet, top_heading: int) -> str:
    body = markup(page.blocks, top_heading)
    if page.overflow:
        rest = markup(page.overflow)
        body += f'<details class="b-more"><summary>What did not fit</summary>{rest}</details>'
    return f'<div class="bulletin">{body}</div>\n'


def _block(block: Block, tags: dict[str, str]) -> str:
    if isinstance(block, Text):
        tag = tags.get(block.kind, "p")
        lead_in = f"<strong>{escape(block.lead_in)}</strong> " if block.lead_in else ""
        return f'<{tag} class="b-{block.kind}">{lead_in}{escape(block.words)}</{tag}>'
    if isinstance(block, Line):
        chart = block.chart.tag() if block.chart else ""
        return f'<div class="b-line"><div>{markup(block.texts)}</div>{chart}</div>'
    return _table(block) if isinstance(block, Table) else _charts(block)


def _table(table: Table) -> str:
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in table.rows[0])
    body = "".join(
        f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in table.rows[1:]
    )
    classes = {
        "b-scroll": True,
        "b-wraps": table.wraps,
        "b-whole": len(table.rows) <= sizes.MOST_ROWS_KEPT_TOGETHER,
    }
    return (
        f'<div class="{" ".join(filter(classes.get, classes))}" tabindex="0"><table class="b-cell">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _charts(pair: Charts) -> str:
    figures = "".join(
        f"<figure>{chart.tag()}"
        f'<figcaption class="b-caption">{escape(chart.caption)}</figcaption></figure>'
        for chart in pair.charts
    )
    return f'<div class="b-charts{" b-three" if len(pair.charts) > 2 else ""}">{figures}</div>'
