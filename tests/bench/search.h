/* The section `search`: its winners and its CPU time against those of whole sweeps. */
#pragma once

void search_against_sweeps(void);
