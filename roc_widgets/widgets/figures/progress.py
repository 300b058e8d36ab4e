"""The bar that shows how much of a resampling test is done."""

import ipywidgets as w

from ...topics.framework.charts import Share


class ProgressBar:
    def __init__(self) -> None:
        self.widget = w.FloatProgress(max=1, tooltip="Progress").add_class("roc-progress")

    def show(self, share: Share | None) -> None:
        self.widget.value = share.done if share else 0
        self.widget.layout.visibility = None if share else "hidden"
