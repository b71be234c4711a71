/* The statements that steer a program. Each starts with the cursor behind its keyword and a return
 * address on the stack. The dialect finds the lines and keeps the frames. */
#ifndef BASIC_CONTROL_H
#define BASIC_CONTROL_H

#include "basic/engine.h"

void basic_install_control(Basic *basic);

BasicRoutine basic_for_statement, basic_next_statement, basic_if_statement, basic_on_statement;
BasicRoutine basic_goto_statement, basic_gosub_statement, basic_return_statement;
BasicRoutine basic_rem_statement, basic_data_statement;

#endif
