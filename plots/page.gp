# ---- Drawing ----
# Files are read and written beside this script, wherever it is run from.
if (exists("ARG0")) {
    folder_length = 0
    do for [i = 1:strlen(ARG0)] { if (ARG0[i:i] eq "/") { folder_length = i } }
    if (folder_length > 0) { folder = ARG0[1:folder_length]; cd folder }
}
data = name . ".dat"
block(p, layer) = sprintf("plot %d, layer %d:", p, layer)
interval(n) = valid(n) ? column(n) : 0

# The number of lines in a text, and a tic's label with each % doubled, as it is read as a format.
lines(s) = s eq "" ? 0 : strstrt(s, "\n") ? 1 + lines(s[strstrt(s, "\n") + 1:]) : 1
literal(s) = strstrt(s, "%") ? s[1:strstrt(s, "%")] . "%" . literal(s[strstrt(s, "%") + 1:]) : s

# Places on the page are in points from its top left corner.
notes_top = 3 + (line_height + 2) * lines(heading)
key_top = notes_top + line_height * lines(notes) + 2
plots_top = key_top + line_height * ((key_count + key_columns - 1) / key_columns) + 1
rows_per_run = (run_length + columns - 1) / columns
row_pitch = margin_top + plot_height + margin_bottom
column_pitch = 1.0 * page_width / columns
page_height = plots_top + row_pitch * rows_per_run * |plot_title| / run_length
X(points) = 1.0 * points / page_width
Y(points) = 1 - 1.0 * points / page_height
key_x(i) = (page_width - key_columns * key_pitch + 10) / 2.0 + (i - 1) % key_columns * key_pitch
key_y(i) = key_top + ((i - 1) / key_columns + 0.5) * line_height
font(size) = sprintf("%s,%g", font_name, size * font_zoom)

do for [format in formats] {
    # The factors make text, lines and points the same size in each format.
    font_zoom = 1
    if (format eq "svg") {
        zoom = svg_zoom
        font_zoom = zoom # Its fontscale would leave the spacing of lines as it is.
        set terminal svg size zoom * page_width, zoom * page_height noenhanced \
            font font(font_size) linewidth zoom dashlength 0.9 background "white"
        point_size = 0.45
    }
    if (format eq "pdf") {
        set terminal pdfcairo size page_width / 72.0, page_height / 72.0 noenhanced \
            font font(font_size) fontscale 0.75 linewidth 2
        point_size = 0.4
    }
    if (format eq "png") {
        zoom = png_dpi / 72.0
        set terminal pngcairo size zoom * page_width, zoom * page_height noenhanced \
            font font(font_size) fontscale 0.75 * zoom linewidth zoom background "white"
        point_size = 0.4 * zoom
    }
    set tics scale (format eq "svg" ? 0.25 : 0.5)
    set output name . "." . format
    set multiplot
    do for [p = 1:|plot_title|] {
        in_run = (p - 1) % run_length
        left = in_run % columns * column_pitch + margin_left
        right = left + column_pitch - margin_left - margin_right
        top = plots_top + ((p - 1) / run_length * rows_per_run + in_run / columns) * row_pitch + \
            margin_top
        bottom = top + plot_height
        middle = (top + bottom) / 2.0
        set lmargin at screen X(left)
        set rmargin at screen X(right)
        set tmargin at screen Y(top)
        set bmargin at screen Y(bottom)

        unset label
        unset arrow
        unset object
        if (p == 1) {
            set label heading at screen 0.5, screen Y(3 + line_height / 2) center \
                font sprintf("%s:Bold,%g", font_name, (font_size + 1) * font_zoom)
            set label notes at screen 0.5, screen Y(notes_top + line_height / 2) center \
                font font(font_size - 1) textcolor rgb faint
            do for [i = 1:key_count] {
                set label key_label[i] at screen X(key_x(i) + 24), screen Y(key_y(i)) left
            }
        }
        set label plot_title[p] center at screen X((left + right) / 2), \
            screen Y(top - 2 - (lines(plot_title[p]) - 0.5) * line_height)
        set label x_label center at screen X((left + right) / 2), \
            screen Y(bottom + x_tics_height + line_height / 2)
        if (is_blank[p]) {
            set label blank_text at graph 0.5, 0.5 center front textcolor rgb faint
        }

        unset logscale
        set xrange [x_low:x_high]
        if (x_is_log) { set logscale x }
        set xtics ()
        unset mxtics
        do for [i = 1:|x_tic|] { set xtics add (literal(x_tic_label[i]) x_tic[i]) }
        drop = 1.0 * x_strip_height / line_height
        if (x_tics_angle == 90) { set xtics rotate by 90 right offset 0, 0.1 - drop }
        if (x_tics_angle == 45) { set xtics rotate by 45 right offset 0.3, 0.1 - drop }
        if (x_tics_angle == 0) { set xtics offset 0, 0.35 - drop }
        y_label_x = X(left - axis_width + 7)
        unit = 1.0 * value_unit[p]

        # PLOT
    }
    unset multiplot
    unset output
}
