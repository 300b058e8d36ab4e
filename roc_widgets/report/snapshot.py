"""What a saved notebook shows where widgets cannot run."""

import base64
from html import escape

from ..topics.framework.calls import quick_names
from ..topics.plan import TOPICS, merged
from . import figures
from .analysis import Analysis
from .document import topic_sections
from .pages import table_html


def snapshot(planned: Analysis) -> dict[str, str]:
    """A MIME bundle. The picture in the HTML is a PNG, which untrusted notebooks may show."""
    calls = merged({name: TOPICS[name].calls(planned) for name in ("figure", "compare")})
    analysis = planned.computed(only=quick_names(calls))
    figure, results = figures.roc_figure(analysis, shaded=True), next(topic_sections(analysis))
    picture = base64.b64encode(figures.saved(figure, "png", dpi=120)).decode()
    page = (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f'<img alt="ROC curves" width="420" src="data:image/png;base64,{picture}">'
        + "".join(map(table_html, results.tables))
        + f"<p>{escape(' '.join(results.paragraphs))}</p>"
        "<p><small>The explorer as it first opened. Run the cell to use it.</small></p></div>"
    )
    return {"text/html": page, "image/svg+xml": figures.inline_svg(figure)}
