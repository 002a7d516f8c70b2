has_points = second_label ne ""
bar_points = bar_width * (right - left) / (x_high - x_low)
shrink = bar_points < 4 ? bar_points / 4 : 1
do for [i = 1:(p == 1 ? key_count - has_points : 0)] {
    set object rectangle from screen X(key_x(i) + 10), screen Y(key_y(i) + 3) \
        to screen X(key_x(i) + 20), screen Y(key_y(i) - 3) noclip linewidth 0.3 \
        fillcolor rgb bar_colour(i, series_count) fillstyle solid 1 border rgb "black"
}
if (has_points && p == 1) {
    do for [pass = 0:1] {
        set label "" at screen X(key_x(key_count) + 16), screen Y(key_y(key_count)) point \
            pointtype 7 - pass pointsize point_size linecolor rgb (pass ? "black" : "white") \
            linewidth 0.6
    }
}
set y2range [second_low:has_points ? second_high : 1]
if (has_points) {
    set y2tics second_step format "%g" offset -0.7, 0 out scale 0.3
    set border 11
    set label second_label center rotate by 90 \
        at screen X(right + margin_right + 3 - lines(second_label) * line_height), screen Y(middle)
}
set label value_label[p] at screen y_label_x, screen Y(middle) center rotate by 90
set yrange [value_low[p]:value_high[p]]
set ytics value_step[p] format "%g" offset 0.5, 0
set grid ytics linetype 1 linewidth 0.5 linecolor rgb grid_colour
if (ends_in_mean) {
    set arrow from first group_count - 0.5, graph 0 to first group_count - 0.5, graph 1 nohead \
        linewidth 0.5 dashtype 6 linecolor rgb faint
}
set style fill solid 1 border rgb "black"
set errorbars 0.5 * shrink

plot (baseline[p] > 0 ? baseline[p] : NaN) with lines linewidth 0.6 linecolor rgb faint, \
    for [i = 1:series_count] data index block(p, i) \
        using 1:($2 / unit):($1 - bar_width / 2):($1 + bar_width / 2):(0):($2 / unit) \
        with boxxyerror linecolor rgb bar_colour(i, series_count) linewidth 0.3 * shrink, \
    for [i = 1:series_count] data index block(p, i) \
        using 1:(interval(3) > 0 ? $2 / unit : NaN):(interval(3) / unit) \
        with yerrorbars linecolor rgb "black" linewidth 0.5 * shrink pointsize 0, \
    for [i = 1:series_count] data index block(p, i) \
        using 1:(0):(valid(2) ? "" : bar_points < 6 ? "×" : "n/a") \
        with labels left rotate by 90 offset 0, 0.1 font font(font_size - 1) textcolor rgb faint, \
    for [i = 1:series_count] for [pass = 0:1] data index block(p, i) \
        using 1:($4 / second_unit) axes x1y2 with points pointtype 7 - pass linewidth 0.6 \
        pointsize point_size * (0.4 + 0.5 * shrink) linecolor rgb (pass ? "black" : "white")
