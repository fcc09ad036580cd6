"""A sensor's link as a congested radio is: what it cannot carry waits its turn."""


class Link:
    def __init__(self, rate):
        self.rate, self.now, self._carried = rate, 0.0, 0.0

    @property
    def carried(self):
        return int(self._carried)

    @property
    def age_s(self):
        """Of the newest sample that has arrived."""
        return self.now - self.carried / self.rate

    def carry(self, seconds, share):
        """How many samples arrive in this time, if the link can carry this share of the sensor's rate."""
        before = self.carried
        self.now += seconds
        self._carried = min(self._carried + share * self.rate * seconds, self.now * self.rate + 1e-6)
        return self.carried - before
