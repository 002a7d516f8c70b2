set label y_label at screen y_label_x + X(1), screen Y(middle) center rotate by 90
set label value_label[p] center rotate by 90 \
    at screen X(right + margin_right - 2 - lines(value_label[p]) * line_height), screen Y(middle)
set yrange [0.5:y_high]
set ytics () offset 0.5, 0
do for [i = 1:|y_tic|] { set ytics add (literal(y_tic_label[i]) y_tic[i]) }
set cbrange [value_low[p]:value_high[p]]
set cbtics value_step[p] format "%g" offset -0.7, 0 scale 0
set colorbox user origin screen X(right + 4), screen Y(bottom) \
    size screen X(6), screen Y(top) - Y(bottom) noborder
set border 0
set style fill empty border
cells = sprintf("plot %d:", p)
is_dark(value) = value < value_low[p] + 0.55 * (value_high[p] - value_low[p])

# The best cell has a solid frame, and the default a dashed one, which lies inside if it has both.
is_best(mark) = int(mark) % 2 == 1
inset(mark) = mark == 3 ? 2.2 : 0.7
half_width(points) = 0.5 - fmin(0.3, points * (x_high - x_low) / (right - left))
half_height(points) = 0.5 - fmin(0.3, points * (y_high - 0.5) / plot_height)
fmin(a, b) = a < b ? a : b
ink(value) = is_dark(value) ? 0xFFFFFF : 0
do for [i = 1:(p == 1 ? key_count : 0)] {
    solid_frame = i == 1 && marks_best
    frame_dash = solid_frame ? 1 : 6
    set object rectangle from screen X(key_x(i) + 8), screen Y(key_y(i) + 3) \
        to screen X(key_x(i) + 20), screen Y(key_y(i) - 3) noclip fillstyle empty border rgb "black" \
        linewidth (solid_frame ? 1.3 : 0.8) dashtype frame_dash
}

plot NaN, data index cells using 1:2:(0.5):(0.5):(valid(3) ? $3 / unit : NaN) \
        with boxxyerror linecolor palette fillstyle solid 1 noborder, \
    data index cells using 1:(is_best($6) ? $2 : NaN):(half_width(0.7)):(half_height(0.7)):\
        (ink($3 / unit)) with boxxyerror linewidth 1.3 linecolor rgb variable, \
    data index cells using 1:($6 >= 2 ? $2 : NaN):(half_width(inset($6))):(half_height(inset($6))):\
        (ink($3 / unit)) with boxxyerror linewidth 0.8 dashtype 6 linecolor rgb variable, \
    for [once = 1:cells_labelled] data index cells \
        using 1:2:5:(!valid(3) ? 0x777777 : ink($3 / unit)) \
        with labels font font(font_size - 1) textcolor rgb variable
