# Lets the command link while some layers are still being written.
$(BUILD)/csev: LIBS += -Wl,--unresolved-symbols=ignore-in-object-files -Wl,-z,lazy -no-pie
