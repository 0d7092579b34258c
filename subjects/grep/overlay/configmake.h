/* Nothing is installed, and there are no translations.  */
#define LOCALEDIR "/nonexistent"
