use domain::{Language, Result, Role, Theme, Word, link::Params};
use service::orgs::Membership;

use super::{EndAccess, LeaveOrganization, SetPassword, SetTheme};
use crate::{
    paths,
    shell::language::SetLanguage,
    ui::{
        Field, Input,
        sheet::{Call, Command, Control, FormSpec, Look, Part, Row, Sheet, Table},
    },
    visit::Visit,
};

pub async fn sheet(visit: &Visit, query: &Params) -> Result<Sheet> {
    let user = visit.user()?;
    let password = match user.has_password().await? {
        true => visit.say("Change password", "Zmień hasło"),
        false => visit.say("Set a password", "Ustaw hasło"),
    };
    let mut tables = vec![Table::new(&[visit.say("Preferences", "Preferencje"), ""], preferences(visit, user.theme))];
    if !user.memberships().is_empty() {
        let rows = user.memberships().iter().map(|membership| membership_row(visit, membership));
        tables.push(Table::new(&[visit.say("Organizations", "Organizacje"), ""], rows.collect()));
    }
    tables.push(Table::new(&[visit.say("Security", "Bezpieczeństwo"), ""], security(visit, password)));
    let fields = vec![
        Field::new(Input::NewPassword, "password", visit.say("New password", "Nowe hasło"))
            .hint(visit.say("At least 8 characters.", "Co najmniej 8 znaków.")),
        Field::new(Input::NewPassword, "password_again", visit.say("The same again", "Powtórz hasło")),
    ];
    let dialog = FormSpec::new(
        password,
        Call::to::<SetPassword>(Params::default()),
        fields,
        visit.say("Save", "Zapisz"),
        paths::SETTINGS.to_owned(),
    );
    Ok(Sheet {
        title: visit.say("Settings", "Ustawienia").to_owned(),
        intro: user.email().to_string(),
        tables,
        dialog: query.has("dialog").then_some(dialog),
        ..Sheet::default()
    })
}

fn setting(name: &str, detail: &str, controls: impl IntoIterator<Item = Part>) -> Row {
    Row::new(vec![vec![Part::Text(name.to_owned()), Part::Detail(detail.to_owned())], controls.into_iter().collect()])
}

fn preferences(visit: &Visit, current: Theme) -> Vec<Row> {
    let choice = |label: &str, is_chosen: bool, command: Command| {
        Part::Control(Control::new(if is_chosen { Look::Chosen } else { Look::Small }, label, command))
    };
    let labels = [visit.say("Light", "Jasny"), visit.say("Dark", "Ciemny"), visit.say("Automatic", "Automatyczny")];
    let themes = Theme::ALL.iter().zip(labels).map(|(theme, label)| {
        choice(label, *theme == current, Command::post::<SetTheme>(Params::default().with("theme", theme.as_str())))
    });
    let languages = Language::ALL.iter().map(|language| {
        let command = Command::post::<SetLanguage>(Params::default().with("language", language.as_str()));
        choice(language.pick("English", "Polski"), *language == visit.language(), command)
    });
    vec![
        setting(
            visit.say("Theme", "Motyw"),
            visit.say("Automatic follows your device.", "Automatyczny dopasowuje się do urządzenia."),
            themes,
        ),
        setting(
            visit.say("Language", "Język"),
            visit.say("For pages, prompts and mail.", "Dla stron, promptów i wiadomości."),
            languages,
        ),
    ]
}

fn membership_row(visit: &Visit, Membership { organization, role }: &Membership) -> Row {
    let name = &organization.name;
    let leave = Command::ask::<LeaveOrganization>(
        Params::default().with("org", &organization.slug),
        visit.language().pick(format!("Leave {name}?"), format!("Opuścić {name}?")),
        visit.say("You will need an invite to come back.", "Do powrotu potrzebne będzie zaproszenie."),
    );
    let role = if *role == Role::Admin {
        visit.say("Admin", "Administrator")
    } else {
        visit.say("Member", "Członek zespołu")
    };
    setting(name, role, [Part::button(visit.say("Leave", "Opuść"), leave)])
}

fn security(visit: &Visit, password: &str) -> Vec<Row> {
    let deletion = visit.say(
        "You leave every organization, and your tokens and personal collections go for good. Prompts that you wrote stay.",
        "Opuścisz wszystkie organizacje, a Twoje tokeny i kolekcje osobiste znikną na zawsze. Napisane prompty zostaną.",
    );
    let delete = Command::ask::<EndAccess>(
        Params::default().with("delete", "true"),
        visit.say("Delete your account?", "Usunąć konto?").to_owned(),
        deletion,
    );
    vec![
        setting(
            visit.say("Password", "Hasło"),
            visit.say("Saving one ends your other sign-ins.", "Zapisanie hasła kończy pozostałe sesje."),
            [Part::button(password, Command::Open(Params::default().with("dialog", "password").url(paths::SETTINGS)))],
        ),
        setting(
            visit.say("Sign-ins", "Sesje"),
            visit.say("On every browser, this one too.", "We wszystkich przeglądarkach, także w tej."),
            [Part::button(
                visit.say("Sign out everywhere", "Wyloguj wszędzie"),
                Command::post::<EndAccess>(Params::default()),
            )],
        ),
        setting(
            visit.say("Account", "Konto"),
            visit.say("This cannot be undone.", "Tego nie da się cofnąć."),
            [Part::button(visit.say("Delete my account", "Usuń moje konto"), delete)],
        ),
    ]
}
