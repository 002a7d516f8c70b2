dot_size = point_size * (dot_count > 2000 ? 0.35 : dot_count > 200 ? 0.55 : 0.85)
# One series is pale, so that the front stands out in grey too.
dot_colour(i) = series_count == 1 && has_front ? "#7FB8D8" : series_colour(i)
set style line 101 linecolor rgb "black" linewidth 0.8 pointtype 6 pointsize 1.15 * point_size
set style line 102 linecolor rgb "white" pointtype 13 pointsize 2 * point_size
set style line 103 linecolor rgb default_colour linewidth 1.2 pointtype 12 pointsize 2 * point_size
do for [i = 1:(p == 1 ? key_count : 0)] {
    set style line i linecolor rgb dot_colour(i) pointtype series_shape(i) pointsize point_size
    is_default = has_default && i == key_count
    is_front = has_front && i == key_count - has_default
    set label "" at screen X(key_x(i) + 13), screen Y(key_y(i)) \
        point linestyle (is_default ? 103 : is_front ? 101 : i)
    if (is_front) {
        set arrow from screen X(key_x(i) + 6), screen Y(key_y(i)) \
            to screen X(key_x(i) + 20), screen Y(key_y(i)) nohead linestyle 101
    }
}
set label value_label[p] at screen y_label_x, screen Y(middle) center rotate by 90
set yrange [value_low[p]:value_high[p]]
if (value_step[p] > 0) { set ytics value_step[p] nologscale } \
else { set logscale y; set ytics autofreq logscale }
set ytics format (value_step[p] == 0 && value_low[p] >= 1 ? "%.0s%c" : "%g") offset 0.5, 0
unset mytics
set grid ytics linetype 1 linewidth 0.5 linecolor rgb grid_colour

plot NaN, for [i = 1:series_count] data index block(p, i) using 1:($2 / unit) with points \
        pointtype series_shape(i) pointsize dot_size linewidth 0.5 linecolor rgb dot_colour(i), \
    for [style = 102:103] data index sprintf("plot %d, default:", p) using 1:($2 / unit) \
        with points linestyle style, \
    data index sprintf("plot %d, front:", p) using 1:($2 / unit) with linespoints linestyle 101
