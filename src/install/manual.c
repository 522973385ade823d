/* Writes the man page or the bash completion from the commands' own tables, at build time. */
#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "language/program.h"

static void put_roff(const char *text)
{
    for (const char *at = text; *at; at++) {
        if ((at == text || at[-1] == '\n') && (*at == '.' || *at == '\''))
            fputs("\\&", stdout);
        if (*at == '-' || *at == '\\')
            putchar('\\');
        putchar(*at == '\\' ? 'e' : *at);
    }
    putchar('\n');
}

static void put_unfilled(const char *text)
{
    puts(".PP\n.nf");
    put_roff(text);
    puts(".fi");
}

static void put_options(const struct option *table)
{
    for (const struct option *option = table; option->name; option++) {
        char flag[256];
        snprintf(flag, sizeof flag, "%s--%s %s", strcmp(option->name, "output") == 0 ? "-o, " : "",
                 option->name, option->kind == OPTION_FLAG ? "" : option->value);
        fputs(".TP\n.B ", stdout);
        put_roff(flag);
        put_roff(option->help);
    }
}

/* The first command with this table of options. */
static const struct command *first_user(const struct option *table)
{
    for (int place = 0;; place++)
        for (int i = 0; i < COMMAND_GROUPS_MOST; i++)
            if (command_at(place)->groups[i].table == table)
                return command_at(place);
}

static void put_command(const struct command *command)
{
    printf(".SH \"TERRALUT %s\"\n.B terralut %s\n", command->name, command->name);
    put_roff(command->usage);
    put_unfilled(command->details);
    puts(".SS Examples");
    put_unfilled(command->examples);
    for (const struct command_options *group = command->groups;
         group < command->groups + COMMAND_GROUPS_MOST && group->table; group++) {
        printf(".SS %s\n", group->title);
        if (first_user(group->table) == command)
            put_options(group->table);
        else
            printf("As for\n.BR \"terralut %s\" .\n", first_user(group->table)->name);
    }
}

static void put_man_page(void)
{
    puts(".TH TERRALUT 1 \"\" \"terralut " TERRALUT_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
         ".SH NAME\nterralut \\- real terrain under any sun and any haze\n"
         ".SH SYNOPSIS\n.B terralut\n.I COMMAND\n[options]\n"
         ".SH DESCRIPTION\nterralut prepares terrain models and photographs into banks of "
         "attributes, and relights\n"
         "them through an emulated look-up-table video processor. Angles are degrees, with azimuth "
         "clockwise\n"
         "from true north. Lengths are metres, and visibility is km.");
    for (int place = 0; command_at(place); place++) {
        printf(".TP\n.B %s\n", command_at(place)->name);
        put_roff(command_at(place)->summary);
    }
    for (int place = 0; command_at(place); place++)
        put_command(command_at(place));
    puts(".SH ENVIRONMENT\n.TP\n.B TERRALUT_ISA\nCaps the instruction set at scalar, neon, avx2 or "
         "avx512. Pixels are the same on each.\n"
         ".SH \"EXIT STATUS\"\n0 on success, 1 for bad input, 2 for bad usage.\n"
         ".SH FILES\nUnder the installation's prefix,\n.I share/terralut\nholds programs and "
         "recipes to copy, and\n"
         ".I share/doc/terralut\nthe manual.");
}

/* Prints what may follow a flag, where that is a list of words. */
static void put_values(const struct command *command, const struct option *option)
{
    const bool programs = strcmp(option->name, "program") == 0;
    if (!programs && option->kind != OPTION_CHOICE)
        return;
    printf("    '%s --%s') words='", command->name, option->name);
    for (int place = 0; programs && builtin_program_name(place); place++)
        printf("%s ", builtin_program_name(place));
    for (const char *at = option->value; !programs && *at; at++)
        putchar(*at == '|' ? ' ' : *at);
    puts("' ;;");
}

static void put_flag(const struct command *command, const struct option *option)
{
    (void)command;
    printf(" --%s", option->name);
}

static void for_each_option(const struct command *command,
                            void (*put)(const struct command *, const struct option *))
{
    for (int i = 0; i < COMMAND_GROUPS_MOST && command->groups[i].table; i++)
        for (const struct option *option = command->groups[i].table; option->name; option++)
            put(command, option);
}

static void put_completion(void)
{
    puts("# Bash completion for terralut. File names are offered where no word fits.\n"
         "_terralut() {\n    local words=\n    case \"${COMP_WORDS[1]} $3\" in");
    for (int place = 0; command_at(place); place++)
        for_each_option(command_at(place), put_values);
    puts("    esac\n    case \"${COMP_WORDS[1]} $2\" in");
    for (int place = 0; command_at(place); place++) {
        printf("    '%s -'*) words='--help", command_at(place)->name);
        for_each_option(command_at(place), put_flag);
        puts("' ;;");
    }
    fputs("    esac\n    [ \"$COMP_CWORD\" != 1 ] || words='--help --version", stdout);
    for (int place = 0; command_at(place); place++)
        printf(" %s", command_at(place)->name);
    puts("'\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}\ncomplete -o default "
         "-F _terralut terralut");
}

int main(int count, char **words)
{
    if (count > 1 && strcmp(words[1], "completion") == 0)
        put_completion();
    else
        put_man_page();
    return fflush(stdout) != 0;
}
