# A spec file for `kisetsu run`, or for the Census program. The values are synthetic:
# they are the column synthetic_cars of synthetic_production.csv.
series {
  title = "Synthetic car production"
  start = 2016.1
  decimals = 1
  data = (
     88.0  98.8 112.6  97.6  92.5 105.5 104.1  95.3 104.9 100.0 105.2 100.5
     93.5 102.1 118.6  99.2  98.6 108.4 107.3  97.7 107.3 106.9 112.3 105.8
    100.1 103.4 122.2 105.8 106.8 110.9 114.0 103.5 107.2 114.0 114.4 105.5
    101.6 105.9 118.9 107.1 102.2 105.4 120.2 105.4 114.3 116.0 118.4 112.7
    105.3 107.5 128.6  96.8  88.0 102.9 108.4  91.9 105.5 106.6 104.4 103.0
     88.9  94.3 117.2  98.3  89.5  99.5 103.1  91.3 104.3 103.0 105.9 104.9
     92.6  95.1 113.9  95.2  92.1 102.8 101.9  95.8 101.3  99.9 101.9  97.2
     86.1  91.3 107.2  89.3  89.2  95.4  96.8  90.3  97.3  97.4  99.0  93.5
     89.7  91.3 102.1  92.5  91.3  91.7 104.0  89.3  97.1 100.8  98.8  96.1
     93.5  95.0 107.1  96.3  93.6  99.2 108.8  88.8 102.3 106.4  96.9 102.8
  )
}
transform { function = log }
regression { variables = (td1nolpyear) save = (td otl) }
arima { model = (0 1 1)(0 1 1) }
outlier { types = (ao ls) }
estimate { save = (mdl) }
forecast { maxlead = 12 }
x11 { seasonalma = x11default save = (d10 d11 d16) }
