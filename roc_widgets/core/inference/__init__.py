"""From an estimate to an interval and a p-value; results and their remarks."""
