"""Operations, plans, stock and schedules in the formats that other programs read.

A result becomes `sheet`s or `features`, and one small module a format turns those into bytes.
"""
