# The first-order index is the upper bar of each pair.
array index_colour[2] = [cause_colour[2], cause_colour[1]]
do for [i = 1:(p == 1 ? key_count : 0)] {
    set object rectangle from screen X(key_x(i) + 10), screen Y(key_y(i) + 3) \
        to screen X(key_x(i) + 20), screen Y(key_y(i) - 3) \
        fillcolor rgb index_colour[i] fillstyle solid 1 noborder noclip
}
set yrange [|y_tic_label| + 0.5:0.5]
set ytics () offset 0.5, 0 scale 0
do for [i = 1:|y_tic_label|] { set ytics add (literal(y_tic_label[i]) i) }
set grid xtics linetype 1 linewidth 0.5 linecolor rgb grid_colour
set style fill solid 1 noborder
level(i) = column(1) + 0.38 * (i - 1.5)

plot NaN, for [i = 1:2] data index block(p, 1) \
        using (column(3 * i - 1)):(level(i)):(0):(column(3 * i - 1)):(level(i) - 0.18):\
            (level(i) + 0.18) with boxxyerror linecolor rgb index_colour[i], \
    for [i = 1:2] data index block(p, 1) \
        using (column(3 * i - 1)):(level(i)):(column(3 * i)):(column(3 * i + 1)) \
        with xerrorbars linecolor rgb "black" linewidth 0.6 pointsize 0
