
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ begin raise exception 'this table is append-only'; end $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.audit_log (
    seq bigint NOT NULL,
    id text NOT NULL,
    recorded text NOT NULL,
    outcome text NOT NULL,
    organisation text,
    client_id text NOT NULL,
    user_number text,
    user_hpr text,
    subject text,
    asked text,
    mark text,
    details text NOT NULL,
    key_id text NOT NULL,
    hash text NOT NULL
);
CREATE TABLE public.cursors (
    id text NOT NULL,
    key_id text NOT NULL,
    sealed text NOT NULL,
    expires_at text NOT NULL
);
CREATE TABLE public.forgotten_proofs (
    first_iat bigint NOT NULL,
    last_iat bigint NOT NULL
);
CREATE TABLE public.migrations (
    name text NOT NULL,
    applied_at text NOT NULL
);
CREATE TABLE public.person_id_numbers (
    id text NOT NULL,
    number text NOT NULL,
    turn integer,
    created_at text NOT NULL
);
CREATE TABLE public.person_ids (
    key text NOT NULL,
    id text NOT NULL,
    created_at text NOT NULL
);
CREATE TABLE public.rate_limits (
    key character varying(255) NOT NULL,
    points integer DEFAULT 0 NOT NULL,
    expire bigint,
    large_points integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.relation_id_numbers (
    id text NOT NULL,
    side text NOT NULL,
    number text NOT NULL
);
CREATE TABLE public.relation_ids (
    key text NOT NULL,
    id text NOT NULL,
    created_at text NOT NULL
);
CREATE TABLE public.retired_ids (
    id text NOT NULL,
    retired_at text NOT NULL
);
CREATE TABLE public.sfm_holdings (
    system text NOT NULL,
    value text NOT NULL,
    instance_id text NOT NULL
);
CREATE TABLE public.sfm_instances (
    id text NOT NULL,
    supplier text,
    organisation text NOT NULL,
    client_id text NOT NULL,
    created_at text NOT NULL
);
CREATE TABLE public.sfm_resources (
    instance_id text NOT NULL,
    type text NOT NULL,
    seq integer NOT NULL,
    id text NOT NULL,
    version integer NOT NULL,
    size integer NOT NULL,
    active integer NOT NULL,
    unit_number text,
    part_of text
);
CREATE TABLE public.sfm_terms (
    instance_id text NOT NULL,
    type text NOT NULL,
    term text NOT NULL,
    seq integer NOT NULL
);
CREATE TABLE public.sfm_versions (
    instance_id text NOT NULL,
    path text NOT NULL,
    size integer NOT NULL,
    body text NOT NULL
);
CREATE TABLE public.used_proofs (
    hash text NOT NULL,
    expires_at text NOT NULL
);
INSERT INTO public.audit_log VALUES (1, '01a2ae48-7a5e-78d6-a91a-c0b32b115512', '2026-12-25T17:38:35.230Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '14847200082', '900000014', '14838500073', NULL, NULL, '{"sentIn":"identifier","user":{"name":"Oda Overlegesen","securityLevel":"4"},"requestId":"aca1b2a4-9291-4de1-94e5-b3dfdd1cd8e0","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"14e3e93f-d602-481a-9062-d90031ed180c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis","person.protected-address"],"purposeOfUse":"TREAT","decisionRef":"sandbox-decision","criteria":["identifier","identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/a8e23bd6-fcc1-4114-8111-f7bff6c288d8","released":["navn","kjoenn","foedsel","status","foedselINorge","statsborgerskap","identitetsgrunnlag","adresse"],"withheld":[]}', 'c0adb7c4', 'f15814e7983233672fda2bb1616545222ee837cb5c7faff79ba8c142512cad2c');
INSERT INTO public.audit_log VALUES (2, '01a2ae48-7a5e-700b-a30f-7da35d28e35d', '2026-12-25T17:38:35.230Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '14847200082', '900000014', '02828000120', NULL, NULL, '{"sentIn":"identifier","user":{"name":"Oda Overlegesen","securityLevel":"4"},"requestId":"aca1b2a4-9291-4de1-94e5-b3dfdd1cd8e0","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"14e3e93f-d602-481a-9062-d90031ed180c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis","person.protected-address"],"purposeOfUse":"TREAT","decisionRef":"sandbox-decision","criteria":["identifier","identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/924a8d00-d0dd-41d6-80c0-27e2458ba93d","released":["navn","kjoenn","foedsel","status","statsborgerskap","adresse"],"withheld":[]}', 'c0adb7c4', 'fd85d8ed73ababa980f3a1f721927affd9dfbabfc12da114dffcf12855602309');
INSERT INTO public.audit_log VALUES (3, '01a2ae48-7a5e-77eb-9552-4e4b57d85ee4', '2026-12-25T17:38:35.230Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '14847200082', '900000014', '09879000162', NULL, NULL, '{"sentIn":"identifier","user":{"name":"Oda Overlegesen","securityLevel":"4"},"requestId":"aca1b2a4-9291-4de1-94e5-b3dfdd1cd8e0","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"14e3e93f-d602-481a-9062-d90031ed180c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis","person.protected-address"],"purposeOfUse":"TREAT","decisionRef":"sandbox-decision","criteria":["identifier","identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/4d869ac3-d799-4b83-a629-6b0fff02dc60","released":["navn","kjoenn","foedsel","status","innflytting","statsborgerskap","adresse"],"withheld":[]}', 'c0adb7c4', '42b35e8da3ba32a32a68b8b4e6b2b064d4c325ea39bda4c8281e8d5477055da2');
INSERT INTO public.audit_log VALUES (4, '01a2ae48-7a5e-7dac-a240-163d5a9420b9', '2026-12-25T17:38:35.230Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '14847200082', '900000014', '02917900038', NULL, 'review', '{"sentIn":"identifier","user":{"name":"Oda Overlegesen","securityLevel":"4"},"requestId":"aca1b2a4-9291-4de1-94e5-b3dfdd1cd8e0","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"14e3e93f-d602-481a-9062-d90031ed180c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis","person.protected-address"],"purposeOfUse":"TREAT","decisionRef":"sandbox-decision","criteria":["identifier","identifier"],"level":"fortrolig","reason":"disclosed","reference":"Person/713f5e6f-af16-4247-a87e-57cd21aa7394","released":["navn","kjoenn","foedsel","status","statsborgerskap","adresse"],"withheld":[]}', 'c0adb7c4', '15b574a62ca48872e9f750f888d6ad09b3e5549ef926536cf61719db1ae6eb3c');
INSERT INTO public.audit_log VALUES (5, '01a2ae48-7a5e-7f63-94f1-a27295f0c003', '2026-12-25T17:38:35.230Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '14847200082', '900000014', '27814400048', NULL, NULL, '{"sentIn":"identifier","user":{"name":"Oda Overlegesen","securityLevel":"4"},"requestId":"aca1b2a4-9291-4de1-94e5-b3dfdd1cd8e0","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"14e3e93f-d602-481a-9062-d90031ed180c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis","person.protected-address"],"purposeOfUse":"TREAT","decisionRef":"sandbox-decision","criteria":["identifier","identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/95e7b701-60ba-40a6-92cd-1442646838f5","released":["navn","kjoenn","foedsel","status","doedsfall","statsborgerskap","kontaktinformasjonForDoedsbo"],"withheld":[]}', 'c0adb7c4', 'bc25bde563d1f2290575f78e8545b2c3a2c4caf385e0539f8f0bcd4e4e5045d7');
INSERT INTO public.audit_log VALUES (6, '01a2ae48-7a5e-7c37-bf3b-381f996a1190', '2026-12-25T17:38:35.230Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '14847200082', '900000014', '17841850130', NULL, NULL, '{"sentIn":"identifier","user":{"name":"Oda Overlegesen","securityLevel":"4"},"requestId":"aca1b2a4-9291-4de1-94e5-b3dfdd1cd8e0","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"14e3e93f-d602-481a-9062-d90031ed180c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis","person.protected-address"],"purposeOfUse":"TREAT","decisionRef":"sandbox-decision","criteria":["identifier","identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/48b798f1-7ffa-4f24-b8ca-5174e7639ea3","released":["navn","kjoenn","foedsel","status","statsborgerskap","adresse"],"withheld":[]}', 'c0adb7c4', 'd93c27468366da8282c3c33c77b284616a8c4560d5534e7eac17ec4cd01fe818');
INSERT INTO public.audit_log VALUES (7, '01a2ae48-7a5e-78a3-a3cf-02be994a1fd2', '2026-12-25T17:38:35.230Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '14847200082', '900000014', '14838500073', NULL, NULL, '{"sentIn":null,"user":{"name":"Oda Overlegesen","securityLevel":"4"},"requestId":"aca1b2a4-9291-4de1-94e5-b3dfdd1cd8e0","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"14e3e93f-d602-481a-9062-d90031ed180c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis","person.protected-address"],"purposeOfUse":"TREAT","decisionRef":"sandbox-decision","criteria":["identifier","identifier"],"level":"ugradert","reason":"named-as-estate-contact","reference":"Person/95e7b701-60ba-40a6-92cd-1442646838f5","released":["kontaktinformasjonForDoedsbo"]}', 'c0adb7c4', '6b030e82a9c5f513be2e7a1daceaf4ebd10d044863158ed8163216c4bd806810');
INSERT INTO public.audit_log VALUES (8, '01a2ae48-7b59-788c-9156-31bd975bc6ad', '2026-12-25T17:38:35.481Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '12827800463', '900000012', '17841850130', NULL, NULL, '{"sentIn":null,"user":{"name":"Hilde Hjemmelsen","securityLevel":"4"},"requestId":"d22816bf-75cc-48f6-aef3-729f69a4d9d4","interaction":"search-type","resourceType":"RelatedPerson","route":"POST /fhir/RelatedPerson/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"61018f2b-520c-4992-9548-9ca29662098c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis"],"criteria":["patient:identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/48b798f1-7ffa-4f24-b8ca-5174e7639ea3","released":["relasjon"],"withheld":[]}', 'c0adb7c4', '66d152f19569baf1168dcecbd7dfea4a6276d71dd5ac13ac5dc11562b6249b83');
INSERT INTO public.audit_log VALUES (9, '01a2ae48-7b59-79b6-8462-b8123c20ba84', '2026-12-25T17:38:35.481Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '12827800463', '900000012', '21858400268', NULL, NULL, '{"sentIn":null,"user":{"name":"Hilde Hjemmelsen","securityLevel":"4"},"requestId":"d22816bf-75cc-48f6-aef3-729f69a4d9d4","interaction":"search-type","resourceType":"RelatedPerson","route":"POST /fhir/RelatedPerson/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"61018f2b-520c-4992-9548-9ca29662098c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis"],"criteria":["patient:identifier"],"level":"ugradert","reason":"named-as-relative","reference":"RelatedPerson/6e5ff2bb-cd4e-47cf-9099-f0c9ed634ce4","released":["relasjon"]}', 'c0adb7c4', '22304b9a79cf7a2515942ff50a4ee23002d6c8772b2123c7b69081165a31ebb2');
INSERT INTO public.audit_log VALUES (10, '01a2ae48-7b59-7dd2-a8a8-176654354c74', '2026-12-25T17:38:35.481Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000002', '12827800463', '900000012', '09908200184', NULL, NULL, '{"sentIn":null,"user":{"name":"Hilde Hjemmelsen","securityLevel":"4"},"requestId":"d22816bf-75cc-48f6-aef3-729f69a4d9d4","interaction":"search-type","resourceType":"RelatedPerson","route":"POST /fhir/RelatedPerson/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"61018f2b-520c-4992-9548-9ca29662098c","childOrganisation":"311000020","scopes":["person.read","person.legal-basis"],"criteria":["patient:identifier"],"level":"ugradert","reason":"named-as-relative","reference":"RelatedPerson/b2d4ad92-2cb0-4de9-acbd-75a0614e266a","released":["relasjon"]}', 'c0adb7c4', 'd811ac0dddeea154351a6767d200b53ce4fc0e7cc47cdf30ed49e841fcc43d89');
INSERT INTO public.audit_log VALUES (11, '01a2ae48-7c27-7a09-bf5e-3ca5f86d1ac0', '2026-12-25T17:38:35.687Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000001', NULL, NULL, '27814400048', NULL, NULL, '{"sentIn":"identifier","requestId":"5f10da31-e40a-4aec-9436-b0f62c39406d","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"c0580137-630d-469b-ab75-328fc9f41195","scopes":["person.read"],"criteria":["identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/95e7b701-60ba-40a6-92cd-1442646838f5","released":["navn","kjoenn","foedsel","status","doedsfall","statsborgerskap","kontaktinformasjonForDoedsbo"],"withheld":[]}', 'c0adb7c4', '44ff49e42e419d85a17a8397e9bf0f2881449eee0b845194675dceb00b253c23');
INSERT INTO public.audit_log VALUES (12, '01a2ae48-7c27-7e6f-a446-a90d9d16f4d1', '2026-12-25T17:38:35.687Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000001', NULL, NULL, '14838500073', NULL, NULL, '{"sentIn":null,"requestId":"5f10da31-e40a-4aec-9436-b0f62c39406d","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"c0580137-630d-469b-ab75-328fc9f41195","scopes":["person.read"],"criteria":["identifier"],"level":"ugradert","reason":"named-as-estate-contact","reference":"Person/95e7b701-60ba-40a6-92cd-1442646838f5","released":["kontaktinformasjonForDoedsbo"]}', 'c0adb7c4', '2570dc7e735b48d64582c0a07fe63bfbd7ea51d58e134923401e19bc3822319f');
INSERT INTO public.audit_log VALUES (13, '01a2ae48-7cb7-762d-b4c4-98c0d0675eef', '2026-12-25T17:38:35.831Z', '4', '311000012', 'c11e0000-0000-4000-8000-000000000001', NULL, NULL, '17841850130', NULL, NULL, '{"sentIn":null,"requestId":"c61982f5-3ea5-40a1-a611-7733c4bae228","interaction":"search-type","resourceType":"RelatedPerson","route":"POST /fhir/RelatedPerson/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"2019de05-23d3-4352-9934-a31d60a319a6","scopes":["person.read"],"reason":"scope-missing"}', 'c0adb7c4', '2562f28a8095938140ba3ba5400b2465f9e338e8d6d8ae4ad3e4c9a38b628f15');
INSERT INTO public.audit_log VALUES (14, '01a2ae48-7d9f-78f2-b098-f22590e9c51e', '2026-12-25T17:38:36.063Z', '0', '311000039', 'c11e0000-0000-4000-8000-000000000004', NULL, NULL, NULL, NULL, NULL, '{"sentIn":null,"requestId":"3c2a3fe4-5505-452f-b478-1bab18c4d0d5","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"a60e6322-24fc-4382-b27c-3d8e4a59a64c","scopes":["person.read"],"criteria":["family","birthdate"],"reason":"no-match"}', 'c0adb7c4', '20a30562ff3df4e5c06565eba8c64c6304ef48b9f957da8b763bad144189404e');
INSERT INTO public.audit_log VALUES (15, '01a2ae48-7e39-7d42-8b01-129e782046fc', '2026-12-25T17:38:36.217Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000001', NULL, NULL, '29836300031', NULL, NULL, '{"sentIn":"identifier","requestId":"2c75197e-ab57-4d8d-9cff-f971f1848309","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"559594f4-30b3-4d0b-99b9-3dd0d39abd8c","scopes":["person.read"],"criteria":["identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/f3b42ed7-4d08-45ee-b8af-933752ca3346","released":["navn","kjoenn","foedsel","status","statsborgerskap","adresse"],"withheld":[]}', 'c0adb7c4', '8044e60e266be0770e64d64999afaf1803738b3ca881b82a01bd89fe525095c1');
INSERT INTO public.audit_log VALUES (16, '01a2ae48-7f38-7823-98ed-100c202fe79f', '2026-12-25T17:38:36.472Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000001', NULL, NULL, '24847700048', NULL, NULL, '{"sentIn":"identifier","requestId":"93857a0a-c017-45ba-9575-8bc078252e87","interaction":"search-type","resourceType":"Person","route":"POST /fhir/Person/_search","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"b2af2855-026a-49fe-9abf-ea350524f23b","scopes":["person.read"],"criteria":["identifier"],"level":"ugradert","reason":"disclosed","reference":"Person/f3b42ed7-4d08-45ee-b8af-933752ca3346","released":["navn","kjoenn","foedsel","status","utflytting","statsborgerskap","adresse"],"withheld":[]}', 'c0adb7c4', '7054fb4e4ce5d53fa0479d4848f1517564a3885ec2177d1eb00b8e6cbebd58ea');
INSERT INTO public.audit_log VALUES (17, '01a2ae48-806b-74cd-b977-9b924d3ef12f', '2026-12-25T17:38:36.779Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"d477e1e3-00a7-4a40-8b56-921d93af9629","interaction":"create","resourceType":"Organization","route":"POST /sfm/fhir/Organization","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"e6c95723-2966-49a5-b03c-f63daf41faa1","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"not-returned","publicReason":"register-check"}', 'c0adb7c4', '50e65d46558e053ce12f56850e2f88d19dab68c6ead46b007adcf461566af954');
INSERT INTO public.audit_log VALUES (18, '01a2ae48-806b-7d73-bfaa-89403a7cbfb1', '2026-12-25T17:38:36.779Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, NULL, NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"d477e1e3-00a7-4a40-8b56-921d93af9629","interaction":"create","resourceType":"Organization","route":"POST /sfm/fhir/Organization","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"e6c95723-2966-49a5-b03c-f63daf41faa1","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-bootstrap","reference":"https://register.example/sfm/fhir/Organization/446f440c-6852-441e-981e-4fcbf2d63651/_history/1"}', 'c0adb7c4', '6f793de965c498bee1a9f11aa2e59ab08c49c6da43083718a70e0fc9b8b7ecec');
INSERT INTO public.audit_log VALUES (19, '01a2ae48-806b-79c9-bf3c-2e48d2102f62', '2026-12-25T17:38:36.779Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"d477e1e3-00a7-4a40-8b56-921d93af9629","interaction":"create","resourceType":"Organization","route":"POST /sfm/fhir/Organization","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"e6c95723-2966-49a5-b03c-f63daf41faa1","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-bootstrap","reference":"https://register.example/sfm/fhir/Person/9575dd8d-5d26-48d5-ae98-5ba411f29c46/_history/1"}', 'c0adb7c4', '81d9256c27cd0c8205f3bef338b5270ee940db9726e1a309ad0238093bdf7248');
INSERT INTO public.audit_log VALUES (20, '01a2ae48-8129-747c-8261-725ee34ee512', '2026-12-25T17:38:36.969Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, NULL, NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"e76939d8-3221-42cb-8178-1218e5747263","interaction":"update","resourceType":"Organization","route":"PUT /sfm/fhir/Organization/:id","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"3960db3e-98e4-42ed-9c0e-7336d99dc686","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-updated","reference":"https://register.example/sfm/fhir/Organization/446f440c-6852-441e-981e-4fcbf2d63651/_history/2"}', 'c0adb7c4', '78fabfe5aefff4bb832d5cbd0d109b2eed8979fdaec7974c432f06ffd93a52e1');
INSERT INTO public.audit_log VALUES (21, '01a2ae48-81c4-7e85-bbc6-c35521a61b2f', '2026-12-25T17:38:37.124Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"a0181c41-fe1a-4db7-842a-492547423b80","interaction":"create","resourceType":"Patient","route":"POST /sfm/fhir/Patient","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"c420ac2b-99df-41b4-b934-a6b821681bc8","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-created","reference":"https://register.example/sfm/fhir/Patient/aa966378-2a9b-416c-a68d-24eab494be29/_history/1"}', 'c0adb7c4', 'cd5dc701d91900c74957a3b423aeacf003a1909f3ab61f431745b7fb160fb740');
INSERT INTO public.audit_log VALUES (22, '01a2ae48-81c4-712d-8f62-a9202a89f137', '2026-12-25T17:38:37.124Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"a0181c41-fe1a-4db7-842a-492547423b80","interaction":"create","resourceType":"Patient","route":"POST /sfm/fhir/Patient","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"c420ac2b-99df-41b4-b934-a6b821681bc8","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-relinked","reference":"https://register.example/sfm/fhir/Person/9575dd8d-5d26-48d5-ae98-5ba411f29c46/_history/2"}', 'c0adb7c4', '17bedb535e8d49b6e8721ea6b6ca03bd75992cf5cc1a712d57770b27881eb811');
INSERT INTO public.audit_log VALUES (23, '01a2ae48-8240-78e8-a872-da92cede8ef8', '2026-12-25T17:38:37.248Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"743a8351-d62e-4c7a-8d55-4639d59caed3","interaction":"update","resourceType":"Patient","route":"PUT /sfm/fhir/Patient/:id","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"e4f4ef86-9230-40ca-8479-2b5ebf7556dd","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-deactivated","reference":"https://register.example/sfm/fhir/Patient/aa966378-2a9b-416c-a68d-24eab494be29/_history/2"}', 'c0adb7c4', '0b1815f178b27ebe37827e63e6c42adf6202773f4564792d197f3cf08e84e82e');
INSERT INTO public.audit_log VALUES (24, '01a2ae48-82a0-7b00-9ccc-4768872e3480', '2026-12-25T17:38:37.344Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"510b0f0c-36be-4ea8-83f9-a062f1fc7b29","interaction":"search-type","resourceType":"Person","route":"GET /sfm/fhir/Person","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"79328227-5e2b-4487-b7af-e7d8db2f33d6","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"criteria":[],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-read","reference":"https://register.example/sfm/fhir/Person/9575dd8d-5d26-48d5-ae98-5ba411f29c46/_history/2"}', 'c0adb7c4', '888de1120b6eae72a29490434e7e9fb102aba4ca81e58e962f5ed61cf51d0137');
INSERT INTO public.audit_log VALUES (25, '01a2ae48-832a-766a-b8ad-ea7cdde28d55', '2026-12-25T17:38:37.482Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, NULL, NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"6c00a0a4-7dc1-4a8b-9ffb-ddf1ee059976","interaction":"history-instance","resourceType":"Organization","route":"GET /sfm/fhir/Organization/:id/_history","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"ecd75f7f-7b77-4951-a261-714e425b3580","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-read","reference":"https://register.example/sfm/fhir/Organization/446f440c-6852-441e-981e-4fcbf2d63651/_history/2"}', 'c0adb7c4', '42dd9b87e7fb174ba834cdfbe042f755df52a922c597a2b6d299daa8af5c85f3');
INSERT INTO public.audit_log VALUES (26, '01a2ae48-832a-79cf-9a41-3164cf5d1ecc', '2026-12-25T17:38:37.482Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, NULL, NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"6c00a0a4-7dc1-4a8b-9ffb-ddf1ee059976","interaction":"history-instance","resourceType":"Organization","route":"GET /sfm/fhir/Organization/:id/_history","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"ecd75f7f-7b77-4951-a261-714e425b3580","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-read","reference":"https://register.example/sfm/fhir/Organization/446f440c-6852-441e-981e-4fcbf2d63651/_history/1"}', 'c0adb7c4', '5c7304de829cfefc58c2315154ce3f0e22cacd6c2728b3ad17e99dbefcd960e9');
INSERT INTO public.audit_log VALUES (27, '01a2ae48-83a1-7f14-8b40-748228f4b094', '2026-12-25T17:38:37.601Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"10b0a84a-4426-4ca0-87c5-6691d8069086","interaction":"history-instance","resourceType":"Patient","route":"GET /sfm/fhir/Patient/:id/_history","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"2ec3c1ff-be1c-4ed1-86d8-6ad895e42863","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-read","reference":"https://register.example/sfm/fhir/Patient/aa966378-2a9b-416c-a68d-24eab494be29/_history/2"}', 'c0adb7c4', '520750d773b394f77772b233885b466f79d2a9a9e6445456c8786e287be1f77a');
INSERT INTO public.audit_log VALUES (28, '01a2ae48-83a1-7079-a6af-964968d06f5b', '2026-12-25T17:38:37.601Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"10b0a84a-4426-4ca0-87c5-6691d8069086","interaction":"history-instance","resourceType":"Patient","route":"GET /sfm/fhir/Patient/:id/_history","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"2ec3c1ff-be1c-4ed1-86d8-6ad895e42863","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-read","reference":"https://register.example/sfm/fhir/Patient/aa966378-2a9b-416c-a68d-24eab494be29/_history/1"}', 'c0adb7c4', '6a218ac533eb333bb45aaaa75e64636202b366b215fbe18a17bf96cbdef4eecd');
INSERT INTO public.audit_log VALUES (29, '01a2ae48-8419-7164-a53d-87fc385f651b', '2026-12-25T17:38:37.721Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"8598b807-fc6c-48f2-a964-25b2d874eac2","interaction":"history-instance","resourceType":"Person","route":"GET /sfm/fhir/Person/:id/_history","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"c164c850-4458-4363-839d-68f043f0d63b","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-read","reference":"https://register.example/sfm/fhir/Person/9575dd8d-5d26-48d5-ae98-5ba411f29c46/_history/2"}', 'c0adb7c4', '5eb292020ce5b0b824a5b27151767fd5b33321a009b359c0a629a8d657c2ce46');
INSERT INTO public.audit_log VALUES (30, '01a2ae48-8419-773e-930f-96cf73ff7b5d', '2026-12-25T17:38:37.721Z', '0', '311000012', 'c11e0000-0000-4000-8000-000000000003', '02897400025', NULL, '02897400025', NULL, NULL, '{"sentIn":null,"user":{"name":"Astrid Kontorsen","securityLevel":"4"},"requestId":"8598b807-fc6c-48f2-a964-25b2d874eac2","interaction":"history-instance","resourceType":"Person","route":"GET /sfm/fhir/Person/:id/_history","networkAddress":"127.0.0.1","issuer":"http://127.0.0.1:37885","tokenId":"c164c850-4458-4363-839d-68f043f0d63b","childOrganisation":"311000020","supplier":"311000047","scopes":["sfm.provision"],"sfmInstance":"8ce9308d-2f1f-407e-a212-91a758ab7517","reason":"sfm-read","reference":"https://register.example/sfm/fhir/Person/9575dd8d-5d26-48d5-ae98-5ba411f29c46/_history/1"}', 'c0adb7c4', 'a0e6d7a904d6f36f81c5aa105970dbd03f068b2c43b9b09d23020debbac671a8');
INSERT INTO public.migrations VALUES ('0001-look-ups', '2026-12-25T17:38:34.153Z');
INSERT INTO public.migrations VALUES ('0002-sfm', '2026-12-25T17:38:34.223Z');
INSERT INTO public.migrations VALUES ('0003-id-numbers', '2026-12-25T17:38:34.310Z');
INSERT INTO public.migrations VALUES ('0004-audit-kinds', '2026-12-25T17:38:34.405Z');
INSERT INTO public.migrations VALUES ('0005-large-points', '2026-12-25T17:38:34.419Z');
INSERT INTO public.migrations VALUES ('0006-forgotten-proofs', '2026-12-25T17:38:34.441Z');
INSERT INTO public.person_id_numbers VALUES ('f3b42ed7-4d08-45ee-b8af-933752ca3346', '24847700048', 0, '2026-12-25T17:38:36.428Z');
INSERT INTO public.person_ids VALUES ('02828000120', '924a8d00-d0dd-41d6-80c0-27e2458ba93d', '2026-12-25T17:38:35.212Z');
INSERT INTO public.person_ids VALUES ('02917900038', '713f5e6f-af16-4247-a87e-57cd21aa7394', '2026-12-25T17:38:35.212Z');
INSERT INTO public.person_ids VALUES ('09879000162', '4d869ac3-d799-4b83-a629-6b0fff02dc60', '2026-12-25T17:38:35.212Z');
INSERT INTO public.person_ids VALUES ('14838500073', 'a8e23bd6-fcc1-4114-8111-f7bff6c288d8', '2026-12-25T17:38:35.212Z');
INSERT INTO public.person_ids VALUES ('17841850130', '48b798f1-7ffa-4f24-b8ca-5174e7639ea3', '2026-12-25T17:38:35.212Z');
INSERT INTO public.person_ids VALUES ('27814400048', '95e7b701-60ba-40a6-92cd-1442646838f5', '2026-12-25T17:38:35.212Z');
INSERT INTO public.person_ids VALUES ('09908200184', 'ae64554e-8561-43b6-9dc4-bdf5a559d87c', '2026-12-25T17:38:35.414Z');
INSERT INTO public.person_ids VALUES ('21858400268', '18b349e6-ef6a-427d-9c78-80117797dd59', '2026-12-25T17:38:35.414Z');
INSERT INTO public.person_ids VALUES ('29836300031', 'f3b42ed7-4d08-45ee-b8af-933752ca3346', '2026-12-25T17:38:36.196Z');
INSERT INTO public.relation_id_numbers VALUES ('5a8c0a02-f352-4ff1-89fe-71aad076b628', 'owner', '17841850130');
INSERT INTO public.relation_id_numbers VALUES ('6e5ff2bb-cd4e-47cf-9099-f0c9ed634ce4', 'owner', '17841850130');
INSERT INTO public.relation_id_numbers VALUES ('6e5ff2bb-cd4e-47cf-9099-f0c9ed634ce4', 'party', '21858400268');
INSERT INTO public.relation_id_numbers VALUES ('b2d4ad92-2cb0-4de9-acbd-75a0614e266a', 'owner', '17841850130');
INSERT INTO public.relation_id_numbers VALUES ('b2d4ad92-2cb0-4de9-acbd-75a0614e266a', 'party', '09908200184');
INSERT INTO public.relation_ids VALUES ('48b798f1-7ffa-4f24-b8ca-5174e7639ea3 2thDbNxbiKDnU89L5_2pRhwYDef5v-3t2z79EEsyv5E', '5a8c0a02-f352-4ff1-89fe-71aad076b628', '2026-12-25T17:38:35.442Z');
INSERT INTO public.relation_ids VALUES ('48b798f1-7ffa-4f24-b8ca-5174e7639ea3 UZZWmU63spvwbLKMvvzkyvc9OXf02-k9FosrxU_Ck1I', '6e5ff2bb-cd4e-47cf-9099-f0c9ed634ce4', '2026-12-25T17:38:35.442Z');
INSERT INTO public.relation_ids VALUES ('48b798f1-7ffa-4f24-b8ca-5174e7639ea3 pmTK6iFm2R7vSvBD2iQgZbHaxWQGm3kN7_mmV40mK6A', 'b2d4ad92-2cb0-4de9-acbd-75a0614e266a', '2026-12-25T17:38:35.442Z');
INSERT INTO public.sfm_holdings VALUES ('urn:oid:2.16.578.1.12.4.1.4.109', '10a70000-0000-4000-8000-000000000001', '8ce9308d-2f1f-407e-a212-91a758ab7517');
INSERT INTO public.sfm_instances VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', '311000047', '311000012', 'c11e0000-0000-4000-8000-000000000003', '2026-12-25T17:38:36.695Z');
INSERT INTO public.sfm_resources VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization', 1, '446f440c-6852-441e-981e-4fcbf2d63651', 2, 569, 1, '311000012', NULL);
INSERT INTO public.sfm_resources VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Person', 1, '9575dd8d-5d26-48d5-ae98-5ba411f29c46', 2, 701, 1, NULL, NULL);
INSERT INTO public.sfm_resources VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Patient', 1, 'aa966378-2a9b-416c-a68d-24eab494be29', 2, 509, 0, NULL, NULL);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization', 'xG6qYqKke_K_xnfHkZQ1Nk2f', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization', 'h_tiWvPIzCS35ks7v7lYTTZg', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization', 'RBtRlviZgxxsGgti1y6ootuf', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization', 'MyNzT_gdlon_mWzwXvD_-HsI', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization', 'YwqQfZYDfHiI3gD1m5iXnx6j', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Person', 'SPRTvC3rKn85I3QKFC4M_QxY', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Person', 'YWvXbJaPMy1tJ7MvkvWI-Dox', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Person', '5--YpzOcBCaNCTMrmkDpqUFw', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Patient', 'xS8bLwyUbb1yQwNtuWbn6-zS', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Patient', 'YWvXbJaPMy1tJ7MvkvWI-Dox', 1);
INSERT INTO public.sfm_terms VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Patient', '5--YpzOcBCaNCTMrmkDpqUFw', 1);
INSERT INTO public.sfm_versions VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization/446f440c-6852-441e-981e-4fcbf2d63651/_history/1', 558, '{"resourceType":"Organization","id":"446f440c-6852-441e-981e-4fcbf2d63651","meta":{"versionId":"1","lastUpdated":"2026-12-25T17:38:36.713Z","source":"https://freg-fhir.example/fhir/client/c11e0000-0000-4000-8000-000000000003","security":[{"system":"https://freg-fhir.example/fhir/CodeSystem/sfm-instance","code":"8ce9308d-2f1f-407e-a212-91a758ab7517"}]},"identifier":[{"system":"urn:oid:2.16.578.1.12.4.1.4.101","value":"311000012"},{"system":"urn:oid:2.16.578.1.12.4.1.4.109","value":"10a70000-0000-4000-8000-000000000001"}],"name":"Prøvedal","active":true}');
INSERT INTO public.sfm_versions VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Person/9575dd8d-5d26-48d5-ae98-5ba411f29c46/_history/1', 599, '{"resourceType":"Person","id":"9575dd8d-5d26-48d5-ae98-5ba411f29c46","meta":{"versionId":"1","lastUpdated":"2026-12-25T17:38:36.751Z","source":"https://freg-fhir.example/fhir/client/c11e0000-0000-4000-8000-000000000003","security":[{"system":"https://freg-fhir.example/fhir/CodeSystem/sfm-instance","code":"8ce9308d-2f1f-407e-a212-91a758ab7517"}]},"identifier":[{"use":"official","system":"urn:oid:2.16.578.1.12.4.1.4.1","value":"02897400025"}],"name":[{"family":"Kontorsen","given":["Astrid"]}],"managingOrganization":{"reference":"Organization/446f440c-6852-441e-981e-4fcbf2d63651"},"active":true}');
INSERT INTO public.sfm_versions VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Organization/446f440c-6852-441e-981e-4fcbf2d63651/_history/2', 569, '{"resourceType":"Organization","id":"446f440c-6852-441e-981e-4fcbf2d63651","meta":{"versionId":"2","lastUpdated":"2026-12-25T17:38:36.948Z","source":"https://freg-fhir.example/fhir/client/c11e0000-0000-4000-8000-000000000003","security":[{"system":"https://freg-fhir.example/fhir/CodeSystem/sfm-instance","code":"8ce9308d-2f1f-407e-a212-91a758ab7517"}]},"identifier":[{"system":"urn:oid:2.16.578.1.12.4.1.4.101","value":"311000012"},{"system":"urn:oid:2.16.578.1.12.4.1.4.109","value":"10a70000-0000-4000-8000-000000000001"}],"name":"Prøvedal legesenter","active":true}');
INSERT INTO public.sfm_versions VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Patient/aa966378-2a9b-416c-a68d-24eab494be29/_history/1', 508, '{"resourceType":"Patient","id":"aa966378-2a9b-416c-a68d-24eab494be29","meta":{"versionId":"1","lastUpdated":"2026-12-25T17:38:37.106Z","source":"https://freg-fhir.example/fhir/client/c11e0000-0000-4000-8000-000000000003","security":[{"system":"https://freg-fhir.example/fhir/CodeSystem/sfm-instance","code":"8ce9308d-2f1f-407e-a212-91a758ab7517"}]},"identifier":[{"use":"official","system":"urn:oid:2.16.578.1.12.4.1.4.1","value":"02897400025"}],"name":[{"family":"Prøvesen","given":["Áile"]}],"active":true}');
INSERT INTO public.sfm_versions VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Person/9575dd8d-5d26-48d5-ae98-5ba411f29c46/_history/2', 701, '{"resourceType":"Person","id":"9575dd8d-5d26-48d5-ae98-5ba411f29c46","meta":{"versionId":"2","lastUpdated":"2026-12-25T17:38:37.112Z","source":"https://freg-fhir.example/fhir/client/c11e0000-0000-4000-8000-000000000003","security":[{"system":"https://freg-fhir.example/fhir/CodeSystem/sfm-instance","code":"8ce9308d-2f1f-407e-a212-91a758ab7517"}]},"identifier":[{"use":"official","system":"urn:oid:2.16.578.1.12.4.1.4.1","value":"02897400025"}],"name":[{"family":"Kontorsen","given":["Astrid"]}],"managingOrganization":{"reference":"Organization/446f440c-6852-441e-981e-4fcbf2d63651"},"active":true,"link":[{"target":{"reference":"Patient/aa966378-2a9b-416c-a68d-24eab494be29"},"assurance":"level3"}]}');
INSERT INTO public.sfm_versions VALUES ('8ce9308d-2f1f-407e-a212-91a758ab7517', 'Patient/aa966378-2a9b-416c-a68d-24eab494be29/_history/2', 509, '{"resourceType":"Patient","id":"aa966378-2a9b-416c-a68d-24eab494be29","meta":{"versionId":"2","lastUpdated":"2026-12-25T17:38:37.241Z","source":"https://freg-fhir.example/fhir/client/c11e0000-0000-4000-8000-000000000003","security":[{"system":"https://freg-fhir.example/fhir/CodeSystem/sfm-instance","code":"8ce9308d-2f1f-407e-a212-91a758ab7517"}]},"identifier":[{"use":"official","system":"urn:oid:2.16.578.1.12.4.1.4.1","value":"02897400025"}],"name":[{"family":"Prøvesen","given":["Áile"]}],"active":false}');
INSERT INTO public.used_proofs VALUES ('r0VR1EDzX0Av8QiJF69-2wikEYeu046fADgSIVYSl18', '2026-12-25T17:39:24.000Z');
INSERT INTO public.used_proofs VALUES ('def17f2b-2166-4256-802c-781e8acb34ba', '2026-12-25T17:38:35.256Z');
INSERT INTO public.used_proofs VALUES ('Qw1Ipio7elB9xi197ipv5LPvuJOPrz5Toj8Xfy3Ytp8', '2026-12-25T17:39:25.000Z');
INSERT INTO public.used_proofs VALUES ('bc749189-734c-4d8b-a9f3-d268c762bf6a', '2026-12-25T17:38:35.529Z');
INSERT INTO public.used_proofs VALUES ('0k0n1P1usP1YoSm4CXosTQ3qeq5REzn5Pp4ZYsV3XmI', '2026-12-25T17:39:25.000Z');
INSERT INTO public.used_proofs VALUES ('f867cd30-fafb-41a4-a1aa-c37dcad3b896', '2026-12-25T17:38:35.724Z');
INSERT INTO public.used_proofs VALUES ('ZUuUDqNaHpRbLDWoZNkiZ5xJ1gm7-HR9PgChDybQi9Y', '2026-12-25T17:39:25.000Z');
INSERT INTO public.used_proofs VALUES ('2dbbfe77-166c-463e-9c7b-eeb091e06408', '2026-12-25T17:38:35.865Z');
INSERT INTO public.used_proofs VALUES ('eejbNPzktHgI9U5mp7l3oM9XWQF0bgIn8AGBkMl1_X8', '2026-12-25T17:39:25.000Z');
INSERT INTO public.used_proofs VALUES ('a38c9488-9025-439f-b070-6c642ccd02de', '2026-12-25T17:38:36.097Z');
INSERT INTO public.used_proofs VALUES ('Hkq2cwE8LV1kwTGNnLnOIfJ1Ztsk11Ro-OaDsIiEdvk', '2026-12-25T17:39:26.000Z');
INSERT INTO public.used_proofs VALUES ('cbce502f-2fbf-430b-b7c2-29472922304b', '2026-12-25T17:38:36.268Z');
INSERT INTO public.used_proofs VALUES ('NWYfYTbOIm4llIBTwme4hrhx5CPXQUgy2Hs71vsXolo', '2026-12-25T17:39:26.000Z');
INSERT INTO public.used_proofs VALUES ('0ed3792d-ff6a-4677-a8e5-c06f46e03879', '2026-12-25T17:38:36.495Z');
INSERT INTO public.used_proofs VALUES ('qxSw4-_wVkVfM-N4lcqOTXaq8_0IyR0hNOyL0xPoFU0', '2026-12-25T17:39:26.000Z');
INSERT INTO public.used_proofs VALUES ('d5114ca6-4f0a-46c3-8664-e7190922fa56', '2026-12-25T17:38:36.799Z');
INSERT INTO public.used_proofs VALUES ('qoH132935PDVxeaD7iMuJHSr49HxUYSTDnGIRFurSsc', '2026-12-25T17:39:26.000Z');
INSERT INTO public.used_proofs VALUES ('e7683eba-92f3-4718-b989-1e7702464dd2', '2026-12-25T17:38:36.980Z');
INSERT INTO public.used_proofs VALUES ('f2m2cur5T7lt4vuECseNbkUUDHkfBurgPb0Ca_L1kk4', '2026-12-25T17:39:27.000Z');
INSERT INTO public.used_proofs VALUES ('7a75d340-5350-4e1a-9f7a-14c84a94ed50', '2026-12-25T17:38:37.143Z');
INSERT INTO public.used_proofs VALUES ('0hgi5iUZvU-CsIGc84tbV6ilK6K0FKVONVrcSDFIVeo', '2026-12-25T17:39:27.000Z');
INSERT INTO public.used_proofs VALUES ('094d406d-05c0-4bfc-850b-f12724ea9593', '2026-12-25T17:38:37.251Z');
INSERT INTO public.used_proofs VALUES ('M8YEY11oeEixFl5EqKmPTOmXG_MVWZ2KDDH25-uQUo4', '2026-12-25T17:39:27.000Z');
INSERT INTO public.used_proofs VALUES ('34c006c7-7d1f-4fe2-85a0-0b8ef7b60c16', '2026-12-25T17:38:37.375Z');
INSERT INTO public.used_proofs VALUES ('dJLhlfvA1fSqUgKktDp-9Q6e8HWAF_eUVcmPcAYe1Qw', '2026-12-25T17:39:27.000Z');
INSERT INTO public.used_proofs VALUES ('fad67c9f-58ba-4366-8f04-46f1fa51a333', '2026-12-25T17:38:37.505Z');
INSERT INTO public.used_proofs VALUES ('Br4u8uQLcgVv_LolNOsoeDVOQVdpc_YfwU128UZ-g2o', '2026-12-25T17:39:27.000Z');
INSERT INTO public.used_proofs VALUES ('f3ab6381-da7c-46f4-9765-084d13256a04', '2026-12-25T17:38:37.623Z');
INSERT INTO public.used_proofs VALUES ('xuyyLcuLLI5aMJfi4yDMPUR2VI3_LVhN2GJSOCy-apU', '2026-12-25T17:39:27.000Z');
INSERT INTO public.used_proofs VALUES ('ae770d4a-9226-49f7-b6a3-1124c46e6430', '2026-12-25T17:38:37.757Z');
INSERT INTO public.used_proofs VALUES ('e1c862ea-a145-496f-b95c-c07794fe2129', '2026-12-25T17:38:40.241Z');
ALTER TABLE ONLY public.audit_log
    ADD CONSTRAINT audit_log_id_key UNIQUE (id);
ALTER TABLE ONLY public.audit_log
    ADD CONSTRAINT audit_log_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY public.cursors
    ADD CONSTRAINT cursors_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.forgotten_proofs
    ADD CONSTRAINT forgotten_proofs_pkey PRIMARY KEY (first_iat);
ALTER TABLE ONLY public.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.person_id_numbers
    ADD CONSTRAINT person_id_numbers_pkey PRIMARY KEY (id, number);
ALTER TABLE ONLY public.person_id_numbers
    ADD CONSTRAINT person_id_numbers_turn UNIQUE (number, turn);
ALTER TABLE ONLY public.person_ids
    ADD CONSTRAINT person_ids_id_key UNIQUE (id);
ALTER TABLE ONLY public.person_ids
    ADD CONSTRAINT person_ids_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.rate_limits
    ADD CONSTRAINT rate_limits_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.relation_id_numbers
    ADD CONSTRAINT relation_id_numbers_pkey PRIMARY KEY (id, side, number);
ALTER TABLE ONLY public.relation_ids
    ADD CONSTRAINT relation_ids_id_key UNIQUE (id);
ALTER TABLE ONLY public.relation_ids
    ADD CONSTRAINT relation_ids_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.retired_ids
    ADD CONSTRAINT retired_ids_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sfm_holdings
    ADD CONSTRAINT sfm_holdings_key PRIMARY KEY (system, value);
ALTER TABLE ONLY public.sfm_instances
    ADD CONSTRAINT sfm_instances_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sfm_resources
    ADD CONSTRAINT sfm_resources_id_key UNIQUE (id);
ALTER TABLE ONLY public.sfm_resources
    ADD CONSTRAINT sfm_resources_key PRIMARY KEY (instance_id, type, seq);
ALTER TABLE ONLY public.sfm_terms
    ADD CONSTRAINT sfm_terms_key PRIMARY KEY (instance_id, type, term, seq);
ALTER TABLE ONLY public.sfm_versions
    ADD CONSTRAINT sfm_versions_key PRIMARY KEY (instance_id, path);
ALTER TABLE ONLY public.used_proofs
    ADD CONSTRAINT used_proofs_pkey PRIMARY KEY (hash);
CREATE INDEX audit_log_asked ON public.audit_log USING btree (asked, organisation, recorded) WHERE (asked IS NOT NULL);
CREATE INDEX audit_log_organisation_kind ON public.audit_log USING btree (organisation, ((((((outcome || COALESCE(mark, ''::text)) || ' '::text) || (length(client_id))::text) || ' '::text) || client_id)), recorded, seq) WHERE (organisation IS NOT NULL);
CREATE INDEX audit_log_subject ON public.audit_log USING btree (subject, organisation, recorded) WHERE (subject IS NOT NULL);
CREATE INDEX audit_log_user_hpr_kind ON public.audit_log USING btree (user_hpr, organisation, (((((((outcome || COALESCE(mark, ''::text)) || ' '::text) || (length(client_id))::text) || ' '::text) || client_id) || COALESCE(user_number, ''::text))), recorded, seq) WHERE (user_hpr IS NOT NULL);
CREATE INDEX audit_log_user_number_kind ON public.audit_log USING btree (user_number, organisation, (((((((outcome || COALESCE(mark, ''::text)) || ' '::text) || (length(client_id))::text) || ' '::text) || client_id) || COALESCE(user_hpr, ''::text))), recorded, seq) WHERE (user_number IS NOT NULL);
CREATE INDEX sfm_instances_client ON public.sfm_instances USING btree (client_id, created_at);
CREATE TRIGGER audit_log_no_change BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_log FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER sfm_versions_no_change BEFORE DELETE OR UPDATE OR TRUNCATE ON public.sfm_versions FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
