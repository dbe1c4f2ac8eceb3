name: pv_power
