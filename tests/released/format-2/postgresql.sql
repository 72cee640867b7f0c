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
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.api_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    tenant text NOT NULL,
    role text NOT NULL,
    name text NOT NULL,
    hash text NOT NULL,
    created_at bigint NOT NULL,
    revoked_at bigint
);
CREATE TABLE public.catengine_schema (
    version integer NOT NULL,
    touches bigint NOT NULL
);
CREATE TABLE public.documents (
    version text NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.erasures (
    tenant text NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    session_ids text NOT NULL,
    reason text NOT NULL,
    caller text NOT NULL,
    erased_at bigint NOT NULL,
    retry_key text
);
CREATE TABLE public.registrations (
    tenant text NOT NULL,
    kind text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    language text NOT NULL COLLATE pg_catalog."C",
    version text NOT NULL,
    caller text NOT NULL,
    registered_at bigint NOT NULL
);
CREATE TABLE public.session_events (
    session_id text NOT NULL COLLATE pg_catalog."C",
    sequence integer NOT NULL,
    kind text NOT NULL COLLATE pg_catalog."C",
    item_id text,
    value integer,
    theta double precision,
    sem double precision,
    next_item_id text,
    stop_reason text,
    above_cut double precision,
    caller text NOT NULL,
    occurred_at bigint NOT NULL,
    final_scores text
);
CREATE TABLE public.session_labels (
    tenant text NOT NULL,
    name text NOT NULL,
    value text NOT NULL,
    session_id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.sessions (
    id text NOT NULL COLLATE pg_catalog."C",
    tenant text NOT NULL,
    instrument_id text NOT NULL,
    instrument_version text NOT NULL,
    preset text,
    design text NOT NULL,
    language text COLLATE pg_catalog."C",
    external_id text,
    labels text,
    request_id text,
    request_hash text,
    created_at bigint NOT NULL,
    expires_at bigint NOT NULL,
    finished integer NOT NULL,
    wording_version text
);
CREATE TABLE public.settings (
    name text NOT NULL,
    value text NOT NULL
);
CREATE TABLE public.tombstones (
    hash text NOT NULL
);
COPY public.api_keys (id, tenant, role, name, hash, created_at, revoked_at) FROM stdin;
c09f5548eca2	sample	admin		09ae32aea02db0015fcda1e4b61882e586cf3c6064a1607115b5c743da6604ff	1797753334020561	\N
\.
COPY public.catengine_schema (version, touches) FROM stdin;
2	2
\.
COPY public.documents (version, document) FROM stdin;
ca4797a4854fe3151a9d145f	{\n  "formatVersion": 1,\n  "id": "oks",\n  "title": "Oxford Knee Score",\n  "description": "Knee pain and function. Theta 0 is the mean, and 1 the SD, of 355,249 NHS patients before primary knee replacement.",\n  "source": "Harrison et al. 2023, J Clin Epidemiol 158:166-176, Table 4, doi:10.1016/j.jclinepi.2023.04.008.",\n  "licence": "Parameters: CC BY. The questionnaire's wording is © Oxford University Innovation and needs a licence; the labels here are topics only.",\n  "direction": "higherIsBetter",\n  "parameters": { "form": "thresholds", "scaling": 1 },\n  "prior": { "mean": 0, "sd": 1 },\n  "items": [\n    {\n      "id": "pain", "label": "Pain", "aliases": ["Usual pain"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.677, "b": [0.019, 2.314, 3.415, 4.514] }\n    },\n    {\n      "id": "washing", "label": "Washing",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.475, "b": [-4.283, -2.049, -0.327, 0.734] }\n    },\n    {\n      "id": "transport", "label": "Transport",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.887, "b": [-3.756, -0.984, 0.947, 2.050] }\n    },\n    {\n      "id": "walking", "label": "Walking",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.330, "b": [-1.920, -1.103, 0.675, 2.323] }\n    },\n    {\n      "id": "standing", "label": "Standing", "aliases": ["Standing up"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.951, "b": [-2.515, -0.118, 1.299, 2.858] }\n    },\n    {\n      "id": "limping", "label": "Limping",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.280, "b": [-0.299, 1.256, 2.121, 4.010] }\n    },\n    {\n      "id": "kneeling", "label": "Kneeling",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.387, "b": [-0.304, 1.195, 2.949, 4.468] }\n    },\n    {\n      "id": "night_pain", "label": "Night pain", "aliases": ["Pain at night"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.221, "b": [-0.811, 0.484, 2.003, 2.624] }\n    },\n    {\n      "id": "work", "label": "Work",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.548, "b": [-1.406, 0.154, 1.563, 2.712] }\n    },\n    {\n      "id": "give_way", "label": "Give way", "aliases": ["Confidence", "Giving way"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.501, "b": [-1.713, -0.270, 0.651, 2.171] }\n    },\n    {\n      "id": "shopping", "label": "Shopping",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.222, "b": [-1.206, -0.443, 0.690, 1.673] }\n    },\n    {\n      "id": "stairs", "label": "Stairs",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.108, "b": [-2.119, -0.382, 1.122, 2.383] }\n    }\n  ],\n  "sumScore": { "maxMissing": 2 },\n  "files": {\n    "missingCodes": [9],\n    "codings": {\n      "1-5": { "codes": [5, 4, 3, 2, 1], "description": "the original coding, 1 (best) to 5 (worst)" },\n      "5-1": { "codes": [1, 2, 3, 4, 5], "description": "5 (best) to 1 (worst)" }\n    },\n    "orders": {\n      "nhs": [\n        "pain", "night_pain", "washing", "transport", "walking", "standing", "limping", "kneeling", "work",\n        "give_way", "shopping", "stairs"\n      ]\n    }\n  },\n  "defaultPreset": "precise",\n  "presets": {\n    "precise": { "selection": "fisherInformation", "semThreshold": 0.32 },\n    "group": { "selection": "fisherInformation", "semThreshold": 0.45 },\n    "brief": { "selection": "expectedPosteriorVariance", "semThreshold": 0.32, "minVarianceReduction": 0.015 },\n    "full": { "selection": "fixedOrder" }\n  }\n}\n
506cd5d980b350f2f6d83c8c	{\n  "formatVersion": 1,\n  "id": "ohs",\n  "title": "Oxford Hip Score",\n  "description": "Hip pain and function. Theta 0 is the mean, and 1 the SD, of 321,147 NHS patients before primary hip replacement.",\n  "source": "Harrison et al. 2023, J Clin Epidemiol 158:166-176, Table 3, doi:10.1016/j.jclinepi.2023.04.008. The second threshold of shopping is -0.411; the table prints it without its sign.",\n  "licence": "Parameters: CC BY. The questionnaire's wording is © Oxford University Innovation and needs a licence; the labels here are topics only.",\n  "direction": "higherIsBetter",\n  "parameters": { "form": "thresholds", "scaling": 1 },\n  "prior": { "mean": 0, "sd": 1 },\n  "items": [\n    {\n      "id": "pain", "label": "Pain", "aliases": ["Usual pain"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.867, "b": [0.106, 2.179, 3.190, 4.098] }\n    },\n    {\n      "id": "washing", "label": "Washing",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.711, "b": [-3.009, -1.142, 0.541, 1.586] }\n    },\n    {\n      "id": "transport", "label": "Transport",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.266, "b": [-3.093, -0.555, 1.305, 2.414] }\n    },\n    {\n      "id": "dressing", "label": "Dressing", "aliases": ["Socks"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.550, "b": [-1.522, 0.048, 1.424, 2.867] }\n    },\n    {\n      "id": "shopping", "label": "Shopping",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.155, "b": [-1.058, -0.411, 0.641, 1.594] }\n    },\n    {\n      "id": "walking", "label": "Walking",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.628, "b": [-1.456, -0.683, 0.697, 2.064] }\n    },\n    {\n      "id": "stairs", "label": "Stairs",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.369, "b": [-1.878, -0.472, 0.928, 2.121] }\n    },\n    {\n      "id": "standing", "label": "Standing", "aliases": ["Standing up"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.212, "b": [-2.184, -0.101, 1.175, 2.716] }\n    },\n    {\n      "id": "limping", "label": "Limping",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.441, "b": [0.184, 1.564, 2.344, 4.050] }\n    },\n    {\n      "id": "sudden_pain", "label": "Sudden pain",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.272, "b": [-0.970, 0.239, 1.723, 2.278] }\n    },\n    {\n      "id": "work", "label": "Work",\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 2.761, "b": [-1.085, 0.354, 1.563, 2.716] }\n    },\n    {\n      "id": "night_pain", "label": "Night pain", "aliases": ["Pain at night"],\n      "codes": [0, 1, 2, 3, 4], "options": ["0 (worst)", "1", "2", "3", "4 (best)"],\n      "model": { "type": "grm", "a": 1.224, "b": [-0.290, 0.981, 2.436, 3.147] }\n    }\n  ],\n  "sumScore": { "maxMissing": 2 },\n  "files": {\n    "missingCodes": [9],\n    "codings": {\n      "1-5": { "codes": [5, 4, 3, 2, 1], "description": "the original coding, 1 (best) to 5 (worst)" },\n      "5-1": { "codes": [1, 2, 3, 4, 5], "description": "5 (best) to 1 (worst)" }\n    },\n    "orders": {\n      "nhs": [\n        "pain", "sudden_pain", "night_pain", "washing", "transport", "dressing", "shopping", "walking", "limping",\n        "stairs", "standing", "work"\n      ]\n    }\n  },\n  "defaultPreset": "precise",\n  "presets": {\n    "precise": { "selection": "fisherInformation", "semThreshold": 0.32 },\n    "group": { "selection": "fisherInformation", "semThreshold": 0.45 },\n    "brief": { "selection": "expectedPosteriorVariance", "semThreshold": 0.32, "minVarianceReduction": 0.015 },\n    "full": { "selection": "fixedOrder" }\n  }\n}\n
68bf8774ef301bbda1d2330c	{\n  "formatVersion": 1,\n  "id": "hoos-jr",\n  "title": "HOOS for Joint Replacement",\n  "description": "Hip pain and daily function in six items. Every item needs an answer.",\n  "source": "Lyman et al. 2016, Clin Orthop Relat Res, doi:10.1007/s11999-016-4718-2. The table is the one that public registry software uses.",\n  "licence": "The questionnaire's wording belongs to its authors; the labels here are topics only.",\n  "direction": "higherIsWorse",\n  "items": [\n    {\n      "id": "stairs", "label": "Pain on stairs",\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "uneven_surface", "label": "Pain on an uneven surface",\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "rising_from_sitting", "label": "Rising from sitting",\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "bending_to_floor", "label": "Bending to floor",\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "lying_in_bed", "label": "Lying in bed",\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "sitting", "label": "Sitting",\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    }\n  ],\n  "scales": [\n    {\n      "id": "interval_0_100", "label": "Hip health, 100 = perfect", "direction": "higherIsBetter",\n      "bySum": [\n        100, 92.34, 85.257, 80.55, 76.776, 73.472, 70.426, 67.516, 64.664, 61.815, 58.93, 55.985, 52.965, 49.858,\n        46.652, 43.335, 39.902, 36.363, 32.735, 29.009, 25.103, 20.805, 15.633, 8.104, 0\n      ]\n    }\n  ]\n}\n
ddb4c083b6c734da7c5919e4	{\n  "formatVersion": 1,\n  "id": "koos-jr",\n  "title": "KOOS for Joint Replacement",\n  "description": "Knee stiffness, pain and daily function in seven items. Every item needs an answer.",\n  "source": "Lyman et al. 2016, Clin Orthop Relat Res, doi:10.1007/s11999-016-4719-1. The table is the one that public registry software uses.",\n  "licence": "The questionnaire's wording belongs to its authors; the labels here are topics only.",\n  "direction": "higherIsWorse",\n  "items": [\n    {\n      "id": "morning_stiffness", "label": "Morning stiffness", "aliases": ["S6"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "twisting", "label": "Pain on twisting", "aliases": ["P2"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "straightening", "label": "Pain on straightening", "aliases": ["P3"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "stairs", "label": "Pain on stairs", "aliases": ["P6"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "standing", "label": "Pain on standing", "aliases": ["P9"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "rising_from_sitting", "label": "Rising from sitting", "aliases": ["A3"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "bending_to_floor", "label": "Bending to floor", "aliases": ["A5"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    }\n  ],\n  "scales": [\n    {\n      "id": "interval_0_100", "label": "Knee health, 100 = perfect", "direction": "higherIsBetter",\n      "bySum": [\n        100, 91.975, 84.6, 79.914, 76.332, 73.342, 70.704, 68.284, 65.994, 63.776, 61.583, 59.381, 57.14, 54.84,\n        52.465, 50.012, 47.487, 44.905, 42.281, 39.625, 36.931, 34.174, 31.307, 28.251, 24.875, 20.941, 15.939,\n        8.291, 0\n      ]\n    }\n  ]\n}\n
eaee2f546f28d22bd8b8c780	{\n  "formatVersion": 1,\n  "id": "koos-ps",\n  "title": "KOOS Physical Function Short Form",\n  "description": "Difficulty with seven activities because of the knee. Every item needs an answer.",\n  "source": "Perruccio et al. 2008, Osteoarthritis and Cartilage 16:542-550, Table 6.",\n  "licence": "The questionnaire's wording belongs to its authors; the labels here are topics only.",\n  "direction": "higherIsWorse",\n  "items": [\n    {\n      "id": "rising_from_bed", "label": "Rising from bed", "aliases": ["A10", "1_rise_from_bed"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "socks", "label": "Socks", "aliases": ["A9", "2_socks"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "rising_from_sitting", "label": "Rising from sitting", "aliases": ["A3", "3_rise_from_chair"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "bending_to_floor", "label": "Bending to floor", "aliases": ["A5", "4_pickup_from_floor"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "twisting", "label": "Difficulty twisting", "aliases": ["SP4", "5_turn_on_knee"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "kneeling", "label": "Kneeling", "aliases": ["SP5", "6_kneel"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    },\n    {\n      "id": "squatting", "label": "Squatting", "aliases": ["SP1", "7_staying_squat"],\n      "codes": [0, 1, 2, 3, 4], "options": ["None", "Mild", "Moderate", "Severe", "Extreme"]\n    }\n  ],\n  "scales": [\n    {\n      "id": "function_0_100", "label": "Function, 100 = no difficulty", "direction": "higherIsBetter",\n      "bySum": [\n        100, 94.4, 89.5, 85.2, 81.4, 78, 75.1, 72.5, 70.3, 68.2, 66.4, 64.7, 63, 61.4, 59.7, 58, 56, 53.9, 51.5,\n        48.8, 45.6, 42.1, 38, 33.4, 28.2, 22.3, 15.7, 8.2, 0\n      ]\n    },\n    {\n      "id": "difficulty_0_100", "label": "Difficulty, 0 = no difficulty", "direction": "higherIsWorse",\n      "bySum": [\n        0, 5.56, 10.48, 14.82, 18.63, 21.97, 24.89, 27.46, 29.73, 31.76, 33.61, 35.32, 36.97, 38.6, 40.27, 42.04,\n        43.97, 46.11, 48.52, 51.25, 54.38, 57.94, 62, 66.61, 71.84, 77.73, 84.35, 91.76, 100\n      ]\n    },\n    {\n      "id": "logit", "label": "Rasch logit", "direction": "higherIsWorse",\n      "bySum": [\n        -4.21, -3.68, -3.2, -2.78, -2.42, -2.09, -1.81, -1.56, -1.34, -1.15, -0.97, -0.8, -0.64, -0.49, -0.33,\n        -0.15, 0.03, 0.24, 0.47, 0.74, 1.04, 1.38, 1.77, 2.22, 2.72, 3.29, 3.93, 4.65, 5.44\n      ]\n    }\n  ]\n}\n
c68048389064d9ad15cb86c1	{\n  "formatVersion": 2,\n  "id": "sample-bank",\n  "parameters": { "form": "thresholds", "scaling": 1 },\n  "prior": { "mean": 0, "sd": 1 },\n  "items": [\n    {\n      "id": "sleep",\n      "codes": [0, 1, 2, 3],\n      "model": { "type": "grm", "a": 1.8, "b": [-1.2, 0.1, 1.3] }\n    },\n    {\n      "id": "energy",\n      "codes": [0, 1, 2, 3],\n      "model": { "type": "grm", "a": 2.4, "b": [-0.8, 0.3, 1.1] }\n    },\n    {\n      "id": "mood",\n      "codes": [0, 1, 2, 3],\n      "model": { "type": "grm", "a": 1.3, "b": [-1.6, -0.2, 1.9] }\n    },\n    {\n      "id": "focus",\n      "codes": [0, 1, 2, 3],\n      "model": { "type": "grm", "a": 2.1, "b": [-0.4, 0.6, 1.5] }\n    },\n    {\n      "id": "appetite",\n      "codes": [0, 1, 2, 3],\n      "model": { "type": "grm", "a": 1.1, "b": [-2, -0.5, 0.8] }\n    }\n  ],\n  "defaultPreset": "promis",\n  "presets": {\n    "promis": { "semThreshold": 0.3, "minItems": 4, "maxItems": 12 },\n    "full": { "selection": "fixedOrder" }\n  },\n  "wording": {"en": {"sleep": {"text": "sleep?", "options": {"0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3"}}, "energy": {"text": "energy?", "options": {"0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3"}}, "mood": {"text": "mood?", "options": {"0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3"}}, "focus": {"text": "focus?", "options": {"0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3"}}, "appetite": {"text": "appetite?", "options": {"0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3"}}}}\n}\n
6f88ef3e1b8a1b13dd5ea945	{\n  "formatVersion": 1,\n  "id": "sample-metric",\n  "source": "The partial credit model, fitted by CatEngine to 400 rows by conditional maximum likelihood, with each scale as one subtest.",\n  "linkedScales": [\n    {\n      "id": "oks",\n      "reported": [5, 47],\n      "logits": [\n        -4.2539, -3.2112, -2.6324, -2.2751, -1.9987, -1.7648, -1.5598, -1.3777, -1.2158, -1.072, -0.9443,\n        -0.8308, -0.7298, -0.6393, -0.5576, -0.4828, -0.4136, -0.3485, -0.2862, -0.2257, -0.1658, -0.1056,\n        -0.0439, 0.0203, 0.0882, 0.1613, 0.241, 0.3289, 0.4268, 0.5366, 0.6602, 0.7994, 0.956, 1.1318,\n        1.3284, 1.5475, 1.7908, 2.0605, 2.361, 2.7043, 3.1278, 3.7755, 4.8758\n      ],\n      "reference": [\n        8.354, 18.04, 23.417, 26.736, 29.304, 31.476, 33.381, 35.072, 36.576, 37.913, 39.099, 40.153, 41.091,\n        41.932, 42.692, 43.386, 44.029, 44.634, 45.212, 45.774, 46.331, 46.89, 47.463, 48.06, 48.691, 49.37,\n        50.11, 50.926, 51.836, 52.856, 54.004, 55.297, 56.752, 58.385, 60.211, 62.247, 64.507, 67.013,\n        69.805, 72.993, 76.928, 82.945, 93.166\n      ]\n    },\n    {\n      "id": "womac",\n      "reported": [63, 1],\n      "logits": [\n        -4.7221, -3.7276, -3.1972, -2.8779, -2.6326, -2.423, -2.2347, -2.0614, -1.9006, -1.7509, -1.6117,\n        -1.4824, -1.3624, -1.2511, -1.1482, -1.053, -0.9649, -0.8834, -0.808, -0.7381, -0.6731, -0.6124,\n        -0.5555, -0.502, -0.4512, -0.4027, -0.356, -0.3108, -0.2666, -0.2231, -0.1797, -0.1363, -0.0923,\n        -0.0475, -0.0013, 0.0466, 0.0966, 0.1492, 0.205, 0.2645, 0.3281, 0.3964, 0.4701, 0.5496, 0.6355,\n        0.7285, 0.829, 0.9376, 1.0548, 1.1812, 1.3173, 1.4636, 1.6205, 1.7888, 1.9687, 2.1611, 2.3668,\n        2.588, 2.8301, 3.1073, 3.4583, 4.0229, 5.0471\n      ],\n      "reference": [\n        4.005, 13.243, 18.17, 21.136, 23.415, 25.362, 27.112, 28.721, 30.215, 31.606, 32.899, 34.1, 35.215,\n        36.248, 37.205, 38.089, 38.908, 39.664, 40.365, 41.015, 41.619, 42.182, 42.71, 43.208, 43.68, 44.13,\n        44.564, 44.984, 45.394, 45.799, 46.201, 46.605, 47.013, 47.43, 47.859, 48.304, 48.768, 49.258,\n        49.776, 50.328, 50.919, 51.554, 52.238, 52.977, 53.775, 54.639, 55.572, 56.581, 57.67, 58.844,\n        60.108, 61.467, 62.925, 64.488, 66.16, 67.947, 69.858, 71.913, 74.162, 76.737, 79.998, 85.242,\n        94.757\n      ]\n    }\n  ]\n}\n
62fd4ac9bbd50a2238dc2b8d	{\n  "formatVersion": 1,\n  "wordingFor": "hoos-jr",\n  "wording": {\n    "en": {\n      "stairs": {\n        "text": "Pain on stairs?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3", "4": "level 4" }\n      },\n      "uneven_surface": {\n        "text": "Pain on an uneven surface?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3", "4": "level 4" }\n      },\n      "rising_from_sitting": {\n        "text": "Rising from sitting?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3", "4": "level 4" }\n      },\n      "bending_to_floor": {\n        "text": "Bending to floor?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3", "4": "level 4" }\n      },\n      "lying_in_bed": {\n        "text": "Lying in bed?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3", "4": "level 4" }\n      },\n      "sitting": {\n        "text": "Sitting?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3", "4": "level 4" }\n      }\n    }\n  }\n}\n
4cdab92fe1a63b3b5db0f954	{\n  "formatVersion": 1,\n  "wordingFor": "sample-bank",\n  "wording": {\n    "en": {\n      "sleep": {\n        "text": "sleep?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3" }\n      },\n      "energy": {\n        "text": "energy?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3" }\n      },\n      "mood": {\n        "text": "mood?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3" }\n      },\n      "focus": {\n        "text": "focus?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3" }\n      },\n      "appetite": {\n        "text": "appetite?",\n        "options": { "0": "level 0", "1": "level 1", "2": "level 2", "3": "level 3" }\n      }\n    }\n  }\n}\n
\.
COPY public.erasures (tenant, id, session_ids, reason, caller, erased_at, retry_key) FROM stdin;
sample	01a29272-fb8d-71a3-b502-2e54d7ffb6ac	01a29272-fb85-7c4f-90ac-cad00612d381	sample	key:c09f5548eca2	1797753338765853	eec87b4fb5ce285eac201a4632f21adc
\.
COPY public.registrations (tenant, kind, id, language, version, caller, registered_at) FROM stdin;
sample	instrument	sample-bank		c68048389064d9ad15cb86c1	key:c09f5548eca2	1797753338261499
sample	metric	sample-metric		6f88ef3e1b8a1b13dd5ea945	key:c09f5548eca2	1797753338407589
sample	wording	hoos-jr	en	62fd4ac9bbd50a2238dc2b8d	key:c09f5548eca2	1797753338432512
\.
COPY public.session_events (session_id, sequence, kind, item_id, value, theta, sem, next_item_id, stop_reason, above_cut, caller, occurred_at, final_scores) FROM stdin;
01a29272-fa5c-75c2-9509-be4a8d46bde3	1	started	\N	\N	\N	\N	work	\N	\N	key:c09f5548eca2	1797753338460346	\N
01a29272-fa5c-75c2-9509-be4a8d46bde3	2	answered	work	0	-1.34085299348971	0.7028918179405815	shopping	\N	\N	key:c09f5548eca2	1797753338538481	\N
01a29272-fa5c-75c2-9509-be4a8d46bde3	3	answered	shopping	0	-1.6756254231437961	0.5938054537623624	stairs	\N	\N	key:c09f5548eca2	1797753338565463	\N
01a29272-fa5c-75c2-9509-be4a8d46bde3	4	undone	shopping	0	-1.34085299348971	0.7028918179405815	shopping	\N	\N	key:c09f5548eca2	1797753338572544	\N
01a29272-fad5-76ac-9cc4-bdc0e9d16aac	1	started	\N	\N	\N	\N	energy	\N	\N	key:c09f5548eca2	1797753338581905	\N
01a29272-fad5-76ac-9cc4-bdc0e9d16aac	2	answered	energy	2	0.4533314309142084	0.5987304475214675	focus	\N	\N	key:c09f5548eca2	1797753338593172	\N
01a29272-fad5-76ac-9cc4-bdc0e9d16aac	3	answered	focus	2	0.6655572283058784	0.47287728957183944	sleep	\N	\N	key:c09f5548eca2	1797753338597267	\N
01a29272-fae9-76ed-ad33-9974ee53f41f	1	started	\N	\N	\N	\N	stairs	\N	\N	key:c09f5548eca2	1797753338601190	\N
01a29272-fae9-76ed-ad33-9974ee53f41f	2	answered	stairs	1	\N	\N	uneven_surface	\N	\N	key:c09f5548eca2	1797753338608001	\N
01a29272-fae9-76ed-ad33-9974ee53f41f	3	answered	uneven_surface	1	\N	\N	rising_from_sitting	\N	\N	key:c09f5548eca2	1797753338611031	\N
01a29272-fae9-76ed-ad33-9974ee53f41f	4	answered	rising_from_sitting	1	\N	\N	bending_to_floor	\N	\N	key:c09f5548eca2	1797753338613714	\N
01a29272-fae9-76ed-ad33-9974ee53f41f	5	answered	bending_to_floor	1	\N	\N	lying_in_bed	\N	\N	key:c09f5548eca2	1797753338616625	\N
01a29272-fae9-76ed-ad33-9974ee53f41f	6	answered	lying_in_bed	1	\N	\N	sitting	\N	\N	key:c09f5548eca2	1797753338619438	\N
01a29272-fae9-76ed-ad33-9974ee53f41f	7	answered	sitting	1	\N	\N	\N	no_items_left	\N	key:c09f5548eca2	1797753338622218	{"sum":6,"scales":[{"id":"interval_0_100","value":70.426,"direction":"HigherIsBetter","lowest":0,"highest":100}],"missingItems":[],"estimates":[]}
01a29272-fb35-7569-9f33-c0629bdf9ba0	1	started	\N	\N	\N	\N	stairs	\N	\N	key:c09f5548eca2	1797753338677861	\N
01a29272-fb35-7569-9f33-c0629bdf9ba0	2	answered	stairs	1	\N	\N	uneven_surface	\N	\N	key:c09f5548eca2	1797753338682868	\N
01a29272-fb35-7569-9f33-c0629bdf9ba0	3	answered	uneven_surface	1	\N	\N	rising_from_sitting	\N	\N	key:c09f5548eca2	1797753338685962	\N
01a29272-fb46-7af7-8765-3fef1f62aa6b	1	started	\N	\N	\N	\N	work	\N	\N	key:c09f5548eca2	1797753338694298	{"scales":[],"missingItems":[],"estimates":[]}
01a29272-fb46-7af7-8765-3fef1f62aa6b	2	answered	work	3	1.9270635640070444	0.6518872126941275	stairs	\N	\N	key:c09f5548eca2	1797753338722029	{"scales":[],"missingItems":[],"estimates":[{"method":"Map","theta":1.9448623293711138,"sem":0.6603927686851372},{"method":"Wle","theta":2.136699047923382,"sem":0.7491648517903586}]}
01a29272-fb46-7af7-8765-3fef1f62aa6b	3	answered	stairs	3	1.7721664870616545	0.4941583248681738	transport	\N	\N	key:c09f5548eca2	1797753338735503	{"scales":[],"missingItems":[],"estimates":[{"method":"Map","theta":1.7768376518929854,"sem":0.5086610038808801},{"method":"Wle","theta":1.844689377982201,"sem":0.5431810495472722}]}
01a29272-fb46-7af7-8765-3fef1f62aa6b	4	answered	transport	3	1.7989439015836501	0.4118046616034265	shopping	\N	\N	key:c09f5548eca2	1797753338739444	{"scales":[],"missingItems":[],"estimates":[{"method":"Map","theta":1.800324407852466,"sem":0.43701369366774834},{"method":"Wle","theta":1.8525910848264846,"sem":0.45809533076957965}]}
01a29272-fb46-7af7-8765-3fef1f62aa6b	5	answered	shopping	3	1.6532188858354906	0.36814077748841106	standing	\N	\N	key:c09f5548eca2	1797753338743827	{"scales":[],"missingItems":[],"estimates":[{"method":"Map","theta":1.6518585930504923,"sem":0.39124260984782055},{"method":"Wle","theta":1.6817411331151053,"sem":0.406060753806001}]}
01a29272-fb46-7af7-8765-3fef1f62aa6b	6	answered	standing	3	1.6972988377383669	0.33786804295828965	pain	\N	\N	key:c09f5548eca2	1797753338747152	{"scales":[],"missingItems":[],"estimates":[{"method":"Map","theta":1.6935213195130998,"sem":0.36198135311900625},{"method":"Wle","theta":1.7183682425498568,"sem":0.3738545006632186}]}
01a29272-fb46-7af7-8765-3fef1f62aa6b	7	answered	pain	3	1.8875084945475027	0.3338594454883936	walking	\N	\N	key:c09f5548eca2	1797753338750188	{"scales":[],"missingItems":[],"estimates":[{"method":"Map","theta":1.8818779406698438,"sem":0.34820523280291776},{"method":"Wle","theta":1.9193620854080609,"sem":0.3588997803409491}]}
01a29272-fb46-7af7-8765-3fef1f62aa6b	8	answered	walking	3	1.8385699976771912	0.31708512291452573	\N	sem_threshold	\N	key:c09f5548eca2	1797753338753307	{"scales":[],"missingItems":[],"estimates":[{"method":"Map","theta":1.833601330619154,"sem":0.3326388822530419},{"method":"Wle","theta":1.8650159350663613,"sem":0.3418442392928485}]}
\.
COPY public.session_labels (tenant, name, value, session_id) FROM stdin;
sample	subject	007	01a29272-fa5c-75c2-9509-be4a8d46bde3
\.
COPY public.sessions (id, tenant, instrument_id, instrument_version, preset, design, language, external_id, labels, request_id, request_hash, created_at, expires_at, finished, wording_version) FROM stdin;
01a29272-fa5c-75c2-9509-be4a8d46bde3	sample	oks	ca4797a4854fe3151a9d145f	precise	{"selection":"fisherInformation","semThreshold":0.32,"minItems":1,"maxItems":12,"excludedItems":[]}	\N	\N	{"subject":"007"}	first	8503a8cb5f8874a44b050bfa44aae77f	1797753338460346	1800345338460346	0	\N
01a29272-fad5-76ac-9cc4-bdc0e9d16aac	sample	sample-bank	c68048389064d9ad15cb86c1	promis	{"selection":"fisherInformation","semThreshold":0.3,"minItems":4,"maxItems":12,"excludedItems":[]}	en	Zoë, "visit 1"	\N	\N	\N	1797753338581905	1800345338581905	0	4cdab92fe1a63b3b5db0f954
01a29272-fae9-76ed-ad33-9974ee53f41f	sample	hoos-jr	68bf8774ef301bbda1d2330c	\N	{"selection":"fixedOrder","semThreshold":0,"minItems":1,"maxItems":6,"excludedItems":[]}	en	\N	\N	\N	\N	1797753338601190	1800345338601190	1	62fd4ac9bbd50a2238dc2b8d
01a29272-fb35-7569-9f33-c0629bdf9ba0	sample	hoos-jr	68bf8774ef301bbda1d2330c	\N	{"selection":"fixedOrder","semThreshold":0,"minItems":1,"maxItems":6,"excludedItems":[]}	en	\N	\N	\N	\N	1797753338677861	1800345338677861	0	62fd4ac9bbd50a2238dc2b8d
01a29272-fb46-7af7-8765-3fef1f62aa6b	sample	ohs	506cd5d980b350f2f6d83c8c	precise	{"selection":"fisherInformation","semThreshold":0.32,"minItems":1,"maxItems":12,"excludedItems":[],"prior":{"mean":1,"sd":1.5},"finalEstimates":["map","wle"]}	\N	\N	\N	\N	\N	1797753338694298	1800345338694298	1	\N
\.
COPY public.settings (name, value) FROM stdin;
token_secret	793E6B09D7F7C48DF5E77722C267E35016EB44CC17C155C6D0677498BCE8590E
\.
COPY public.tombstones (hash) FROM stdin;
34efd58d1654686e5062863d0ee14f1c
\.
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.documents
    ADD CONSTRAINT documents_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.erasures
    ADD CONSTRAINT erasures_pkey PRIMARY KEY (tenant, id);
ALTER TABLE ONLY public.registrations
    ADD CONSTRAINT registrations_pkey PRIMARY KEY (tenant, kind, id, language);
ALTER TABLE ONLY public.session_events
    ADD CONSTRAINT session_events_pkey PRIMARY KEY (session_id, sequence);
ALTER TABLE ONLY public.session_labels
    ADD CONSTRAINT session_labels_pkey PRIMARY KEY (tenant, name, value, session_id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.settings
    ADD CONSTRAINT settings_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.tombstones
    ADD CONSTRAINT tombstones_pkey PRIMARY KEY (hash);
CREATE INDEX erasures_by_retry_key ON public.erasures USING btree (retry_key) WHERE (retry_key IS NOT NULL);
CREATE INDEX sessions_by_external_id ON public.sessions USING btree (tenant, external_id, id) WHERE (external_id IS NOT NULL);
CREATE UNIQUE INDEX sessions_by_request ON public.sessions USING btree (tenant, request_id) WHERE (request_id IS NOT NULL);
CREATE INDEX sessions_by_tenant ON public.sessions USING btree (tenant, id);
ALTER TABLE ONLY public.registrations
    ADD CONSTRAINT registrations_version_fkey FOREIGN KEY (version) REFERENCES public.documents(version);
ALTER TABLE ONLY public.session_events
    ADD CONSTRAINT session_events_session_id_fkey FOREIGN KEY (session_id) REFERENCES public.sessions(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_instrument_version_fkey FOREIGN KEY (instrument_version) REFERENCES public.documents(version);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_wording_version_fkey FOREIGN KEY (wording_version) REFERENCES public.documents(version);
