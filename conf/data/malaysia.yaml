# Monthly wind at 50 m at four stations, 2004-14.
name: malaysia
