do for [i = 1:series_count] {
    set style line i linecolor rgb series_colour(i) dashtype series_dash(i) linewidth line_width \
        pointtype series_shape(i) pointsize point_size
}
do for [i = 1:(p == 1 ? key_count : 0)] {
    set arrow from screen X(key_x(i)), screen Y(key_y(i)) \
        to screen X(key_x(i) + 20), screen Y(key_y(i)) nohead linestyle i
    set label "" at screen X(key_x(i) + 10), screen Y(key_y(i)) \
        point linestyle i
}
set label value_label[p] at screen y_label_x, screen Y(middle) center rotate by 90
set yrange [value_low[p]:value_high[p]]
if (value_step[p] > 0) { set ytics value_step[p] nologscale } \
else { set logscale y; set ytics autofreq logscale }
set ytics format (value_step[p] == 0 && value_low[p] >= 1 ? "%.0s%c" : "%g") offset 0.5, 0
unset mytics
set grid ytics linetype 1 linewidth 0.5 linecolor rgb grid_colour
set style fill transparent solid band_opacity noborder
low(mean, reach) = mean - reach > value_low[p] * unit ? mean - reach : value_low[p] * unit
dash_reach(x) = x_is_log ? x * ((1.0 * x_high / x_low)**0.03 - 1) : (x_high - x_low) * 0.03
lines_of(p, i) = overlays_model ? sprintf("plot %d, model %d:", p, i) : block(p, i)

plot (baseline[p] > 0 ? baseline[p] : NaN) with lines linewidth 0.6 linecolor rgb faint, \
    for [i = 1:series_count] data index lines_of(p, i) \
        using 1:(low($2, interval(3)) / unit):(($2 + interval(3)) / unit) \
        with filledcurves linestyle i, \
    for [i = 1:series_count] data index lines_of(p, i) using 1:($2 / unit) with lines linestyle i, \
    for [i = 1:(overlays_model ? series_count : 0)] data index lines_of(p, i) \
        using ($1 - dash_reach($1)):($4 == 3 ? $2 / unit : NaN):(2 * dash_reach($1)):(0) \
        with vectors nohead linestyle i dashtype solid, \
    for [i = 1:series_count] data index block(p, i) \
        using 1:($4 == 2 && interval(3) > 0 ? $2 / unit : NaN):(interval(3) / unit) \
        with yerrorbars linestyle i dashtype solid linewidth 0.6 pointsize 0, \
    for [i = 1:series_count] data index block(p, i) using 1:($4 > 0 ? $2 / unit : NaN) \
        with points linestyle i dashtype solid linewidth 0.7
