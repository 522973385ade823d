#include "view/input/devices.h"

static unsigned modifiers_of(unsigned held)
{
    return (held & KMOD_SHIFT ? MODIFIER_SHIFT : 0U) | (held & KMOD_CTRL ? MODIFIER_CONTROL : 0U);
}

/* On a keyboard without Latin letters, a key's position gives its letter. Punctuation and digits
 * arrive as text events. */
static int letter_of(SDL_Keysym pressed)
{
    int letter = pressed.sym;
    if (letter > 0xff && pressed.scancode >= SDL_SCANCODE_A && pressed.scancode <= SDL_SCANCODE_Z)
        letter = 'a' + (int)(pressed.scancode - SDL_SCANCODE_A);
    if (letter < 'a' || letter > 'z' || pressed.mod & (KMOD_ALT | KMOD_GUI | KMOD_MODE))
        return 0;
    return pressed.mod & KMOD_SHIFT ? letter - 'a' + 'A' : letter;
}

static int key_of(const SDL_KeyboardEvent *from)
{
    static const struct {
        SDL_Keycode code;
        int key;
        bool repeats;
    } NAMED[] = {
        { SDLK_LEFT, KEY_LEFT, true },
        { SDLK_RIGHT, KEY_RIGHT, true },
        { SDLK_UP, KEY_UP, true },
        { SDLK_DOWN, KEY_DOWN, true },
        { SDLK_PAGEUP, KEY_PAGE_UP, true },
        { SDLK_PAGEDOWN, KEY_PAGE_DOWN, true },
        { SDLK_BACKSPACE, KEY_BACKSPACE, true },
        { SDLK_RETURN, KEY_ENTER, false },
        { SDLK_KP_ENTER, KEY_ENTER, false },
        { SDLK_ESCAPE, KEY_ESCAPE, false },
        { SDLK_SPACE, ' ', false },
        { SDLK_F1, '?', false },
        { SDLK_F11, 'f', false },
    };
    for (size_t i = 0; i < COUNT_OF(NAMED); i++)
        if (NAMED[i].code == from->keysym.sym)
            return !from->repeat || NAMED[i].repeats ? NAMED[i].key : 0;
    return from->repeat ? 0 : letter_of(from->keysym);
}

static bool translate_keyboard(const SDL_Event *from, struct event *event)
{
    if (from->type == SDL_TEXTINPUT) {
        *event = (struct event){ .kind = EVENT_TEXT, .text = from->text.text };
        return true;
    }
    if (from->type != SDL_KEYDOWN && from->type != SDL_KEYUP)
        return false;
    SDL_KeyboardEvent key = from->key;
    if (from->type == SDL_KEYUP)
        key.keysym.mod = KMOD_NONE; /* whatever has been pressed since it went down */
    *event = (struct event){ .kind = from->type == SDL_KEYUP ? EVENT_KEY_UP : EVENT_KEY,
                             .key = key_of(&key),
                             .modifiers = modifiers_of(from->key.keysym.mod) };
    return event->key != 0;
}

static bool translate_mouse(const SDL_Event *from, double density, struct event *event)
{
    switch (from->type) {
    case SDL_MOUSEMOTION:
        *event =
            (struct event){ .kind = EVENT_MOTION,
                            .at = { from->motion.x * density, from->motion.y * density },
                            .by = { from->motion.xrel * density, from->motion.yrel * density } };
        return true;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        *event = (struct event){ .kind = from->button.state ? EVENT_PRESS : EVENT_RELEASE,
                                 .button = (enum button)(from->button.button - SDL_BUTTON_LEFT),
                                 .at = { from->button.x * density, from->button.y * density } };
        return from->button.button <= SDL_BUTTON_RIGHT;
    case SDL_MOUSEWHEEL:
        *event = (struct event){ .kind = EVENT_WHEEL, .by = { 0, from->wheel.preciseY } };
        return true;
    default:
        return false;
    }
}

static struct event axis_event(enum input_axis axis, int value)
{
    return (
        struct event){ .kind = EVENT_AXIS, .axis = axis, .value = clamp(value / 32767.0, -1, 1) };
}

static int key_of_button(int button)
{
    static const int KEYS[SDL_CONTROLLER_BUTTON_MAX] = {
        [SDL_CONTROLLER_BUTTON_A] = ' ',
        [SDL_CONTROLLER_BUTTON_B] = 'c',
        [SDL_CONTROLLER_BUTTON_X] = 'm',
        [SDL_CONTROLLER_BUTTON_Y] = 'v',
        [SDL_CONTROLLER_BUTTON_BACK] = 'g',
        [SDL_CONTROLLER_BUTTON_LEFTSTICK] = 'b',
        [SDL_CONTROLLER_BUTTON_RIGHTSTICK] = 'S',
        [SDL_CONTROLLER_BUTTON_DPAD_LEFT] = 'k',
        [SDL_CONTROLLER_BUTTON_DPAD_RIGHT] = 'l',
        [SDL_CONTROLLER_BUTTON_START] = '?',
        [SDL_CONTROLLER_BUTTON_LEFTSHOULDER] = 'P',
        [SDL_CONTROLLER_BUTTON_RIGHTSHOULDER] = 'p',
        [SDL_CONTROLLER_BUTTON_DPAD_UP] = '+',
        [SDL_CONTROLLER_BUTTON_DPAD_DOWN] = '-',
    };
    return button < SDL_CONTROLLER_BUTTON_MAX ? KEYS[button] : 0;
}

/* A game pad also reports as a bare joystick, which would count its sticks twice. */
static bool translate_joystick(const SDL_Event *from, struct event *event)
{
    switch (from->type) {
    case SDL_JOYBALLMOTION:
        *event = (struct event){ .kind = EVENT_BALL, .by = { from->jball.xrel, from->jball.yrel } };
        return true;
    case SDL_JOYAXISMOTION:
        *event = axis_event((enum input_axis)from->jaxis.axis, from->jaxis.value);
        return from->jaxis.axis <= AXIS_SUN_Y &&
               !SDL_GameControllerFromInstanceID(from->jaxis.which);
    case SDL_CONTROLLERAXISMOTION:
        *event = axis_event((enum input_axis)from->caxis.axis, from->caxis.value);
        return from->caxis.axis < AXES;
    case SDL_CONTROLLERBUTTONDOWN:
        *event = (struct event){ .kind = EVENT_KEY, .key = key_of_button(from->cbutton.button) };
        return event->key != 0;
    default:
        return false;
    }
}

static void open_device(int device)
{
    if (SDL_IsGameController(device))
        SDL_GameControllerOpen(device);
    else
        SDL_JoystickOpen(device);
}

static void close_device(SDL_JoystickID instance)
{
    if (SDL_GameControllerFromInstanceID(instance))
        SDL_GameControllerClose(SDL_GameControllerFromInstanceID(instance));
    else if (SDL_JoystickFromInstanceID(instance))
        SDL_JoystickClose(SDL_JoystickFromInstanceID(instance));
}

bool devices_translate(struct devices *devices, const SDL_Event *from, struct event *event)
{
    if (from->type == SDL_JOYDEVICEADDED)
        open_device(from->jdevice.which);
    if (from->type == SDL_JOYDEVICEREMOVED)
        close_device(from->jdevice.which);
    if (from->type == SDL_QUIT) {
        *event = (struct event){ .kind = EVENT_QUIT };
        return true;
    }
    if (from->type == SDL_KEYDOWN || from->type == SDL_KEYUP)
        devices->modifiers = modifiers_of(from->key.keysym.mod);
    if (translate_mouse(from, devices->density, event)) {
        event->modifiers = devices->modifiers;
        return true;
    }
    return translate_keyboard(from, event) || translate_joystick(from, event);
}
