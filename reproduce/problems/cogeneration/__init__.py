"""A gas engine whose heat warms and cools a building: the ATR report's chapter 8."""
