//! An instance with a row in every table.

use domain::{
    Locale, Reference, Role,
    flags::{Flag, Rule},
    link::Params,
    skill::SkillFile,
};
use service::{
    Policy,
    library::{Place, PromptInput, TextInput},
    people::{accounts::LinkRequest, oauth::CheckedRequest},
    personal::PersonalInput,
    rules::RuleCollectionInput,
    usage::Use,
};

use crate::{HERE, World, draft, new_body, skill, suggestion};

impl World {
    /// `owner` is an admin of `acme`, which has the prompt `letter` and a draft of the skill `forms`.
    pub async fn furnish(&self) {
        let operator = self.service.operator();
        let letter = Reference::new("letter");
        operator.setup_token().await.unwrap();
        let user = self.user(&self.add_person("owner", &[("acme", Role::Admin)]).await).await;
        let admin = user.admin(None).unwrap();
        self.token("owner", "acme", true).await;
        let input = PromptInput {
            pl: TextInput::new("List", "Opis", "Zażółć {{who}}"),
            segment: Some(Some(Place::Titled("Mail".into()))),
            tags: Some(vec!["Żółw".into()]),
            publish: true,
            ..draft("Letter", "Dear {{who}}")
        };
        admin.count(&admin.create_prompt(&input).await.unwrap(), Use::Copy);
        self.service.flush_usage().await.unwrap();
        admin.update_prompt(&letter, &new_body("Hello {{who}} {{> letter}}", Some(false))).await.unwrap();
        admin.set_label(&letter, "staging", Some(2)).await.unwrap();
        admin.keep_sample_set(&letter, "Ala", Some([("who".to_owned(), "Ala".to_owned())].into())).await.unwrap();
        let logo = SkillFile { path: "logo.png".into(), ..admin.upload_file(b"\x89PNG\0\xff".to_vec()).await.unwrap() };
        admin.create_prompt(&PromptInput { publish: false, ..skill("Forms", vec![logo]) }).await.unwrap();
        user.create_personal(&PersonalInput { name: Some("Mine".into()), description: None }).await.unwrap();
        let stack =
            RuleCollectionInput { name: Some("Stack".into()), libraries: Some(vec!["rust".into()]), description: None };
        user.create_rule_collection(&stack).await.unwrap();
        user.set_personal_item(&Reference::new("mine"), None, &letter, true).await.unwrap();
        user.owner().unwrap().set_flag(Flag::TestRuns, &Rule::Percentage(40)).await.unwrap();

        let removed = self.sign_up("removed", Some(&self.invite(Role::Member, Some(5)).await.token), "").await.unwrap();
        let mailing = self.service.clone().with_policy(Policy { sends_mail: true, ..Policy::default() });
        let author = mailing.user_by_session(removed.sign_in.token.expose()).await.unwrap().unwrap();
        author.member(None).unwrap().suggest(&suggestion(letter.clone(), "Dearest {{who}}")).await.unwrap();
        admin.remove_member(removed.sign_in.user_id).await.unwrap();
        let beta = self.service.clone().with_policy(Policy { beta_mode: true, ..Policy::default() });
        crate::sign_up(&beta, "tester", None, &operator.add_beta_code("Testers", Some(2)).await.unwrap().code)
            .await
            .unwrap();
        let request = LinkRequest {
            email: "owner@example.com",
            language: Locale::parse("pl").unwrap(),
            next_path: None,
            invite: None,
            beta_code: "",
            from: HERE,
        };
        mailing.request_link(request).await.unwrap();
        user.owner().unwrap().open_to_domains(&Reference::new("acme"), "acme.example").await.unwrap();
        let client = self.service.register_client(br#"{"redirect_uris": ["app:/back"]}"#, HERE).await.unwrap();
        let query =
            format!("client_id={0}&response_type=code&code_challenge_method=S256&code_challenge={0}", client.id);
        if let CheckedRequest::Valid(wish) =
            user.read_authorization_request(&Params::parse(&query), "", "").await.unwrap()
        {
            user.allow(*wish, None).await.unwrap();
        }
        self.service.start_device_sign_in(&Params::parse("client_id=shelf"), HERE).await.unwrap();
        admin.report_repository(&crate::report("shop", &admin.prompt(&letter).await.unwrap())).await.unwrap();
        // These take a second prompt and a second suggestion to make.
        self.database
            .execute("INSERT INTO repository_parts SELECT repository_id, prompt_id, prompt_id, 1 FROM repository_items")
            .await;
        self.database.execute("INSERT INTO suggestion_files SELECT id, 'source', 'abc' FROM suggestions").await;
        // These take a provider to make.
        let identity = "INSERT INTO identities SELECT 'https://id.example', id, id, 1 FROM users WHERE is_owner = 1";
        self.database.execute(identity).await;
        self.database.execute("INSERT INTO provider_trips VALUES ('key', '/prompts', NULL, 1)").await;
    }
}
