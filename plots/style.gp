# ---- Style ----
formats = "svg pdf png"
font_name = "Helvetica"
font_size = 8
line_height = 1.25 * font_size
png_dpi = 220
svg_zoom = 1.75

# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and point shapes do
# the same in grey.
array colour[7] = ["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9"]
array shape[13] = [7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 1, 2, 3]
set dashtype 2 (10, 7)
set dashtype 3 (3, 5)
set dashtype 4 (14, 5, 3, 5)
set dashtype 5 (20, 8)
set dashtype 6 (5, 5)
series_colour(i) = colour[(i - 1) % |colour| + 1]
series_shape(i) = shape[(i - 1) % |shape| + 1]
series_dash(i) = (i - 1) % 5 + 1
line_width = 1.1
band_opacity = 0.2

# The parts of a stacked bar, from the bottom. Neighbours differ in lightness.
array cause_colour[6] = ["#0072B2", "#A6D8F5", "#222222", "#F0E442", "#D55E00", "#DDDDDD"]

# Bars side by side go from light to dark, so that grey keeps them in order.
array shade[16] = ["#FDE725", "#D8E219", "#ADDC30", "#84D44B", "#5EC962", "#3FBC73", "#28AE80", \
    "#1FA088", "#21918C", "#26828E", "#2C728E", "#33638D", "#3B528B", "#424086", "#472D7B", "#440154"]
bar_colour(i, count) = shade[count == 1 ? 9 : 1 + (count < 16 ? 14 : 15) * (i - 1) / (count - 1)]
default_colour = "#D55E00"

# Heat maps: viridis, whose lightness rises steadily.
set palette defined (0 "#440154", 1 "#472D7B", 2 "#3B528B", 3 "#2C728E", 4 "#21918C", \
    5 "#28AE80", 6 "#5EC962", 7 "#ADDC30", 8 "#FDE725")

faint = "#555555"
grid_colour = "#E2E2E2"
set border 3 linewidth 0.6
set tics out nomirror
set errorbars 0.6
set pointintervalbox 1e-6 # No gap in the middle of a whisker; 0 would mean the default.
set key noautotitle
unset key
