\ Building retrofits: the investment against the CO2 that it avoids each year.
\ The figures are invented: thousands of euros, and tonnes. Weight=-1 maximises an objective.
Minimize multi-objectives
 investment: Priority=1 Weight=1 AbsTol=0 RelTol=0
  18.5 lighting + 42 roof + 96 windows + 120 heat_pump + 64 boiler + 27.5 solar + 12 controls
 co2_avoided: Priority=0 Weight=-1 AbsTol=0 RelTol=0
  6.2 lighting + 9.5 roof + 11.8 windows + 41 heat_pump + 14.4 boiler + 5.1 solar + 4.7 controls
Subject To
 one_heating_system: heat_pump + boiler <= 1
 insulate_first: heat_pump - roof <= 0
 crew_weeks: 2 lighting + 5 roof + 8 windows + 6 heat_pump + 3 boiler + 2 solar + controls <= 22
Bounds
 solar <= 3
Binaries
 lighting roof windows heat_pump boiler controls
Generals
 solar
End
