"""bqplot figures. Each builds its marks once, and afterwards changes only their arrays."""
