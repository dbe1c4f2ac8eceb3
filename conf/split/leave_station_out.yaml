name: leave_station_out
