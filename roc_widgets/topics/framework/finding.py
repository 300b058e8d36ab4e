"""What a topic concludes."""


class Finding:
    pass
