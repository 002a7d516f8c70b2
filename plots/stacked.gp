bar_points = bar_width * (right - left) / (x_high - x_low)
shrink = bar_points < 4.5 ? bar_points / 4.5 : 1
do for [i = 1:(p == 1 ? key_count : 0)] {
    if (i <= |part|) {
        set object rectangle from screen X(key_x(i) + 10), screen Y(key_y(i) + 3) \
            to screen X(key_x(i) + 20), screen Y(key_y(i) - 3) \
            fillcolor rgb cause_colour[part[i]] fillstyle solid 1 noborder noclip
    } else {
        set label "" at screen X(key_x(i) + 16), screen Y(key_y(i)) point linewidth 0.5 \
            pointtype series_shape(i - |part|) pointsize point_size linecolor rgb "black"
    }
}
# A mark under each bar says which series it is.
if (series_count > 1) {
    set xtics scale 0
    do for [group = 1:group_count] { do for [i = 1:series_count] {
        set label "" at first group + (i - (series_count + 1) / 2.0) * bar_width, \
            screen Y(bottom + 4) point pointtype series_shape(i) linewidth 0.5 * shrink \
            pointsize 0.85 * shrink * point_size linecolor rgb "black"
    } }
}
set label value_label[p] at screen y_label_x, screen Y(middle) center rotate by 90
set yrange [0:value_high[p]]
set ytics value_step[p] format "%g" offset 0.5, 0
set grid ytics linetype 1 linewidth 0.5 linecolor rgb grid_colour
if (ends_in_mean) {
    set arrow from first group_count - 0.5, graph 0 to first group_count - 0.5, graph 1 nohead \
        linewidth 0.5 dashtype 6 linecolor rgb faint
}
set style fill solid 1 noborder
set errorbars 0.6 * shrink
half = bar_width * (series_count > 1 ? 0.44 : 0.5)
stack(parts) = (sum [below = 1:parts] column(3 + below)) / unit

plot NaN, for [s = 1:series_count] for [i = 1:|part|] data index block(p, s) \
        using 1:(column(3 + part[i]) > 0 ? stack(part[i]) : NaN):($1 - half):($1 + half):\
            (stack(part[i] - 1)):(stack(part[i])) \
        with boxxyerror linecolor rgb cause_colour[part[i]], \
    for [s = 1:series_count] data index block(p, s) \
        using 1:(interval(3) > 0 ? $2 / unit : NaN):(interval(3) / unit) \
        with yerrorbars linecolor rgb "black" linewidth 0.6 * shrink pointsize 0, \
    for [s = 1:series_count] data index block(p, s) \
        using 1:(0):(valid(2) ? "" : bar_points < 6 ? "×" : "n/a") \
        with labels left rotate by 90 offset 0, 0.1 font font(font_size - 1) textcolor rgb faint
