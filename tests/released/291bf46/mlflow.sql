BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('f4a9b2c7d1e6');
CREATE TABLE "assessments" (
	assessment_id VARCHAR(50) NOT NULL, 
	trace_id VARCHAR(50) NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	assessment_type VARCHAR(20) NOT NULL, 
	value TEXT NOT NULL, 
	error TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	source_type VARCHAR(50) NOT NULL, 
	source_id VARCHAR(250), 
	run_id VARCHAR(32), 
	span_id VARCHAR(50), 
	rationale TEXT, 
	overrides VARCHAR(50), 
	valid BOOLEAN NOT NULL, 
	assessment_metadata TEXT, 
	experiment_id INTEGER, 
	trace_timestamp_ms BIGINT, 
	aggregate_value FLOAT, 
	is_numeric_value BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT assessments_pk PRIMARY KEY (assessment_id), 
	CONSTRAINT fk_assessments_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE budget_policies (
	budget_policy_id VARCHAR(36) NOT NULL, 
	budget_unit VARCHAR(32) NOT NULL, 
	budget_amount FLOAT NOT NULL, 
	duration_unit VARCHAR(32) NOT NULL, 
	duration_value INTEGER NOT NULL, 
	target_scope VARCHAR(32) NOT NULL, 
	budget_action VARCHAR(32) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, target_value VARCHAR(255), 
	CONSTRAINT budget_policies_pk PRIMARY KEY (budget_policy_id)
);
CREATE TABLE "datasets" (
	dataset_uuid VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	digest VARCHAR(36) NOT NULL, 
	dataset_source_type VARCHAR(36) NOT NULL, 
	dataset_source TEXT NOT NULL, 
	dataset_schema TEXT, 
	dataset_profile TEXT, 
	CONSTRAINT dataset_pk PRIMARY KEY (experiment_id, name, digest), 
	CONSTRAINT fk_datasets_experiment_id_experiments FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_bindings (
	endpoint_id VARCHAR(36) NOT NULL, 
	resource_type VARCHAR(50) NOT NULL, 
	resource_id VARCHAR(255) NOT NULL, 
	created_at BIGINT NOT NULL, 
	created_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), display_name VARCHAR(255), 
	CONSTRAINT endpoint_bindings_pk PRIMARY KEY (endpoint_id, resource_type, resource_id), 
	CONSTRAINT fk_endpoint_bindings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_model_mappings (
	mapping_id VARCHAR(36) NOT NULL, 
	endpoint_id VARCHAR(36) NOT NULL, 
	model_definition_id VARCHAR(36) NOT NULL, 
	weight FLOAT NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, linkage_type VARCHAR(64) DEFAULT 'PRIMARY' NOT NULL, fallback_order INTEGER, 
	CONSTRAINT endpoint_model_mappings_pk PRIMARY KEY (mapping_id), 
	CONSTRAINT fk_endpoint_model_mappings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_endpoint_model_mappings_model_definition_id FOREIGN KEY(model_definition_id) REFERENCES model_definitions (model_definition_id)
);
CREATE TABLE endpoint_tags (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	endpoint_id VARCHAR(36) NOT NULL, 
	CONSTRAINT endpoint_tag_pk PRIMARY KEY ("key", endpoint_id), 
	CONSTRAINT fk_endpoint_tags_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE "endpoints" (
	endpoint_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	routing_strategy VARCHAR(64), 
	fallback_config_json TEXT, 
	experiment_id INTEGER, 
	usage_tracking BOOLEAN DEFAULT '0' NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT endpoints_pk PRIMARY KEY (endpoint_id), 
	CONSTRAINT fk_endpoints_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE SET NULL, 
	CONSTRAINT uq_endpoints_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE entity_associations (
	association_id VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, 
	created_time BIGINT, 
	CONSTRAINT entity_associations_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE "evaluation_dataset_records" (
	dataset_record_id VARCHAR(36) NOT NULL, 
	dataset_id VARCHAR(36) NOT NULL, 
	inputs JSON NOT NULL, 
	expectations JSON, 
	tags JSON, 
	source JSON, 
	source_id VARCHAR(36), 
	source_type VARCHAR(255), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	input_hash VARCHAR(64) NOT NULL, outputs JSON, 
	CONSTRAINT evaluation_dataset_records_pk PRIMARY KEY (dataset_record_id), 
	CONSTRAINT fk_evaluation_dataset_records_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE, 
	CONSTRAINT unique_dataset_input UNIQUE (dataset_id, input_hash)
);
CREATE TABLE evaluation_dataset_tags (
	dataset_id VARCHAR(36) NOT NULL, 
	"key" VARCHAR(255) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT evaluation_dataset_tags_pk PRIMARY KEY (dataset_id, "key"), 
	CONSTRAINT fk_evaluation_dataset_tags_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE
);
CREATE TABLE "evaluation_datasets" (
	dataset_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	schema TEXT, 
	profile TEXT, 
	digest VARCHAR(64), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT evaluation_datasets_pk PRIMARY KEY (dataset_id)
);
CREATE TABLE "experiment_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	experiment_id INTEGER NOT NULL, 
	CONSTRAINT experiment_tag_pk PRIMARY KEY ("key", experiment_id), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
INSERT INTO "experiment_tags" VALUES('mlflow.experimentKind','custom_model_development',1);
INSERT INTO "experiment_tags" VALUES('mlflow.sharedViewState.acga-results','{"name": "acga", "createdAt": 1798152560172, "state": "{\"selectedColumns\": [\"metrics.`mean_gap_percent`\", \"params.`algo`\", \"params.`evaluations`\", \"params.`evaporation`\", \"params.`instances`\", \"params.`instances.path`\", \"params.`instances.start`\", \"params.`interval`\", \"params.`mining`\", \"params.`populationSize`\", \"params.`replications`\", \"params.`shuffles`\", \"params.`startingGen`\", \"metrics.`mean_objective`\", \"metrics.`share_optimal`\", \"metrics.`mean_cpu_seconds`\", \"metrics.`rows`\", \"metrics.`gap_divisor`\"], \"columnOrder\": [\"metrics.`mean_gap_percent`\", \"params.`algo`\", \"params.`evaluations`\", \"params.`evaporation`\", \"params.`instances`\", \"params.`instances.path`\", \"params.`instances.start`\", \"params.`interval`\", \"params.`mining`\", \"params.`populationSize`\", \"params.`replications`\", \"params.`shuffles`\", \"params.`startingGen`\", \"metrics.`mean_objective`\", \"metrics.`share_optimal`\", \"metrics.`mean_cpu_seconds`\", \"metrics.`rows`\", \"metrics.`gap_divisor`\"], \"columnWidths\": {\"metrics.`mean_gap_percent`\": 160, \"params.`algo`\": 64, \"params.`evaluations`\": 120, \"params.`evaporation`\": 120, \"params.`instances`\": 104, \"params.`instances.path`\": 144, \"params.`instances.start`\": 152, \"params.`interval`\": 96, \"params.`mining`\": 80, \"params.`populationSize`\": 144, \"params.`replications`\": 128, \"params.`shuffles`\": 96, \"params.`startingGen`\": 120, \"metrics.`mean_objective`\": 144, \"metrics.`share_optimal`\": 136, \"metrics.`mean_cpu_seconds`\": 160, \"metrics.`rows`\": 64, \"metrics.`gap_divisor`\": 120}, \"orderByKey\": \"metrics.`mean_gap_percent`\", \"orderByAsc\": true, \"isAccordionReordered\": true, \"compareRunSections\": [{\"uuid\": \"acga-results\", \"name\": \"By examined solutions\", \"display\": true, \"isReordered\": true, \"columns\": 1, \"cardHeight\": 480}], \"compareRunCharts\": [{\"uuid\": \"convergence_gap_percent\", \"type\": \"LINE\", \"metricSectionId\": \"acga-results\", \"metricKey\": \"convergence_gap_percent\", \"scaleType\": \"log\", \"xAxisKey\": \"step\", \"xAxisScaleType\": \"linear\", \"yAxisKey\": \"metric\", \"lineSmoothness\": 0, \"range\": {}, \"isGenerated\": true, \"deleted\": false}, {\"uuid\": \"convergence_best_cost\", \"type\": \"LINE\", \"metricSectionId\": \"acga-results\", \"metricKey\": \"convergence_best_cost\", \"scaleType\": \"linear\", \"xAxisKey\": \"step\", \"xAxisScaleType\": \"linear\", \"yAxisKey\": \"metric\", \"lineSmoothness\": 0, \"range\": {}, \"isGenerated\": true, \"deleted\": false}]}"}',1);
CREATE TABLE "experiments" (
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	artifact_location VARCHAR(256), 
	lifecycle_stage VARCHAR(32), 
	creation_time BIGINT, 
	last_update_time BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT experiment_pk PRIMARY KEY (experiment_id), 
	CONSTRAINT experiments_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT uq_experiments_workspace_name UNIQUE (workspace, name)
);
INSERT INTO "experiments" VALUES(0,'Default','file:///study/results/mlflow-artifacts','active',1798152354018,1798152354018,'default');
INSERT INTO "experiments" VALUES(1,'acga','file:///study/results/mlflow-artifacts','active',1798152487415,1798152487415,'default');
CREATE TABLE guardrail_configs (
	endpoint_id VARCHAR(36) NOT NULL, 
	guardrail_id VARCHAR(36) NOT NULL, 
	execution_order INTEGER, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrail_configs_pk PRIMARY KEY (endpoint_id, guardrail_id), 
	CONSTRAINT fk_guardrail_configs_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_guardrail_configs_guardrail_id FOREIGN KEY(guardrail_id) REFERENCES guardrails (guardrail_id) ON DELETE CASCADE
);
CREATE TABLE guardrails (
	guardrail_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	stage VARCHAR(32) NOT NULL, 
	action VARCHAR(32) NOT NULL, 
	action_endpoint_id VARCHAR(36), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrails_pk PRIMARY KEY (guardrail_id), 
	CONSTRAINT fk_guardrails_scorer_version FOREIGN KEY(scorer_id, scorer_version) REFERENCES scorer_versions (scorer_id, scorer_version), 
	CONSTRAINT fk_guardrails_action_endpoint_id FOREIGN KEY(action_endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE SET NULL
);
CREATE TABLE input_tags (
	input_uuid VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	value VARCHAR(500) NOT NULL, 
	CONSTRAINT input_tags_pk PRIMARY KEY (input_uuid, name)
);
CREATE TABLE inputs (
	input_uuid VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, step BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT inputs_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE issue_categories (
	issue_id VARCHAR(36) NOT NULL, 
	category_hash VARCHAR(64) NOT NULL, 
	category TEXT NOT NULL, 
	CONSTRAINT issue_categories_pk PRIMARY KEY (issue_id, category_hash), 
	CONSTRAINT fk_issue_categories_issue_id FOREIGN KEY(issue_id) REFERENCES issues (issue_id) ON DELETE CASCADE
);
CREATE TABLE issues (
	issue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	description TEXT NOT NULL, 
	status VARCHAR(50) NOT NULL, 
	severity VARCHAR(50), 
	root_causes TEXT, 
	source_run_id VARCHAR(32), 
	categories TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	created_by VARCHAR(255), last_seen_timestamp BIGINT, last_updated_by VARCHAR(255), metadata TEXT, 
	CONSTRAINT issues_pk PRIMARY KEY (issue_id), 
	CONSTRAINT fk_issues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT fk_issues_source_run_id FOREIGN KEY(source_run_id) REFERENCES runs (run_uuid) ON DELETE SET NULL
);
CREATE TABLE job_locks (
	lock_key VARCHAR(255) NOT NULL, 
	job_id VARCHAR(36) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	CONSTRAINT job_locks_pk PRIMARY KEY (lock_key), 
	CONSTRAINT fk_job_locks_job_id FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
CREATE TABLE "jobs" (
	id VARCHAR(36) NOT NULL, 
	creation_time BIGINT NOT NULL, 
	job_name VARCHAR(500) NOT NULL, 
	params TEXT NOT NULL, 
	timeout FLOAT, 
	status INTEGER NOT NULL, 
	result TEXT, 
	retry_count INTEGER NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, status_details JSON, creator VARCHAR(255), executor_backend VARCHAR(255), lease_expires_at BIGINT, status_message TEXT, progress JSON, progress_updated_at BIGINT, token_hash VARCHAR(64), scoped_permissions JSON, next_attempt_at BIGINT, 
	CONSTRAINT jobs_pk PRIMARY KEY (id)
);
CREATE TABLE label_schemas (
	schema_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	type VARCHAR(16) NOT NULL, 
	instruction TEXT, 
	enable_comment BOOLEAN DEFAULT '0' NOT NULL, 
	input_type VARCHAR(32) NOT NULL, 
	input_config TEXT NOT NULL, 
	created_by VARCHAR(255), 
	created_time BIGINT NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	is_default BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT label_schemas_pk PRIMARY KEY (schema_id), 
	CONSTRAINT fk_label_schemas_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_label_schemas_exp_name UNIQUE (experiment_id, name)
);
CREATE TABLE "latest_metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT, 
	step BIGINT NOT NULL, 
	is_nan BOOLEAN NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT latest_metric_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "latest_metrics" VALUES('mean_gap_percent',1.66324435318275156703e+01,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('share_optimal',0.0,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('mean_objective',5112.0,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('mean_seconds',2.45938699998760057496e-03,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',5.74112499999902478609e-04,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('total_seconds',4.91877399997520114993e-03,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('rows',2.0,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',0.0,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('gap_by_instance/et20_22',1.66324435318275156703e+01,1798152497912,0,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('convergence_gap_percent',16.63244353183,1798152497912,600,0,'a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "latest_metrics" VALUES('mean_gap_percent',1.96440793976728258485e+01,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('share_optimal',0.0,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('mean_objective',5244.0,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('mean_seconds',1.16726800001742958556e-03,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',2.9651800000000082258e-04,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('total_seconds',2.33453600003485917113e-03,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('rows',2.0,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',0.0,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('gap_by_instance/et20_22',1.96440793976728258485e+01,1798152498129,0,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('convergence_gap_percent',19.64407939767,1798152498129,600,0,'c583e9a61f054b6d961de78db5977057');
INSERT INTO "latest_metrics" VALUES('gap_divisor',0.0,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('share_optimal',1.0,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('mean_objective',0.0,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('mean_seconds',5.97243700008220912422e-03,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',6.86344999999977112281e-04,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('total_seconds',5.97243700008220912422e-03,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('rows',1.0,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',1.0,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152509337,0,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('convergence_best_cost',0.0,1798152509337,22,0,'fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "latest_metrics" VALUES('gap_divisor',0.0,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('share_optimal',1.0,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('mean_objective',0.0,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('mean_seconds',9.40824000053908093832e-04,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',8.92853000000026764126e-04,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('total_seconds',9.40824000053908093832e-04,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('rows',1.0,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',1.0,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152510304,0,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('convergence_best_cost',0.0,1798152510304,22,0,'cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "latest_metrics" VALUES('mean_objective',18.5,1798152525953,0,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('mean_seconds',1.70988889999534876551e-02,1798152525953,0,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',5.12175000000003599609e-04,1798152525953,0,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('total_seconds',1.70988889999534876551e-02,1798152525953,0,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('rows',1.0,1798152525953,0,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',1.0,1798152525953,0,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152525953,0,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('convergence_best_cost',18.5,1798152525953,300,0,'20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "latest_metrics" VALUES('mean_objective',18.5,1798152527356,0,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('mean_seconds',6.70528099999501137062e-03,1798152527356,0,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',3.38956000000001367311e-04,1798152527356,0,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('total_seconds',6.70528099999501137062e-03,1798152527356,0,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('rows',1.0,1798152527356,0,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',1.0,1798152527356,0,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152527356,0,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('convergence_best_cost',18.5,1798152527356,300,0,'c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "latest_metrics" VALUES('mean_objective',219.0,1798152547470,0,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('mean_seconds',1.02984960000185310491e-02,1798152547470,0,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',0.000822938999999856,1798152547470,0,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('total_seconds',1.02984960000185310491e-02,1798152547470,0,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('rows',1.0,1798152547470,0,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',1.0,1798152547470,0,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152547470,0,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('convergence_best_cost',219.0,1798152547470,100,0,'126115f415bd426097f3ec5666c868a3');
INSERT INTO "latest_metrics" VALUES('mean_objective',218.5,1798152558745,0,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('mean_seconds',1.90231999999923573341e-03,1798152558745,0,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',1.76429350000004842025e-03,1798152558745,0,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('total_seconds',3.80463999999847146682e-03,1798152558745,0,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('rows',2.0,1798152558745,0,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',2.0,1798152558745,0,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152558745,0,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('convergence_best_cost',218.5,1798152558745,300,0,'4f20ea5b452046928e7c52781da1782f');
INSERT INTO "latest_metrics" VALUES('mean_objective',221.0,1798152559862,0,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('mean_seconds',1.72863599993888783501e-03,1798152559862,0,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',0.001727599,1798152559862,0,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('total_seconds',3.45727199987777567002e-03,1798152559862,0,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('rows',2.0,1798152559862,0,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',2.0,1798152559862,0,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152559862,0,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('convergence_best_cost',221.0,1798152559862,300,0,'eed1756d08724d058909365bb74491be');
INSERT INTO "latest_metrics" VALUES('mean_gap_percent',1.06479580196212637584e+02,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('share_optimal',0.0,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('mean_objective',9050.0,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('mean_seconds',1.6,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('mean_cpu_seconds',1.6,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('total_seconds',3.2,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('rows',2.0,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',0.0,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('gap_by_instance/et20_22',1.06479580196212637584e+02,1798152570016,0,0,'b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "latest_metrics" VALUES('mean_objective',18.5,1798152570182,0,0,'8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "latest_metrics" VALUES('rows',1.0,1798152570182,0,0,'8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "latest_metrics" VALUES('rows_without_gap',1.0,1798152570182,0,0,'8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "latest_metrics" VALUES('rows_infeasible',0.0,1798152570182,0,0,'8baa035c7de140a38a0bb5bc5cc82111');
CREATE TABLE logged_model_metrics (
	model_id VARCHAR(36) NOT NULL, 
	metric_name VARCHAR(500) NOT NULL, 
	metric_timestamp_ms BIGINT NOT NULL, 
	metric_step BIGINT NOT NULL, 
	metric_value FLOAT, 
	experiment_id INTEGER NOT NULL, 
	run_id VARCHAR(32) NOT NULL, 
	dataset_uuid VARCHAR(36), 
	dataset_name VARCHAR(500), 
	dataset_digest VARCHAR(36), 
	CONSTRAINT logged_model_metrics_pk PRIMARY KEY (model_id, metric_name, metric_timestamp_ms, metric_step, run_id), 
	CONSTRAINT fk_logged_model_metrics_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_metrics_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE, 
	CONSTRAINT fk_logged_model_metrics_run_id FOREIGN KEY(run_id) REFERENCES runs (run_uuid) ON DELETE CASCADE
);
CREATE TABLE logged_model_params (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	param_key VARCHAR(255) NOT NULL, 
	param_value TEXT NOT NULL, 
	CONSTRAINT logged_model_params_pk PRIMARY KEY (model_id, param_key), 
	CONSTRAINT fk_logged_model_params_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_params_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_model_tags (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	tag_key VARCHAR(255) NOT NULL, 
	tag_value TEXT NOT NULL, 
	CONSTRAINT logged_model_tags_pk PRIMARY KEY (model_id, tag_key), 
	CONSTRAINT fk_logged_model_tags_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_tags_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_models (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	artifact_location VARCHAR(1000) NOT NULL, 
	creation_timestamp_ms BIGINT NOT NULL, 
	last_updated_timestamp_ms BIGINT NOT NULL, 
	status INTEGER NOT NULL, 
	lifecycle_stage VARCHAR(32), 
	model_type VARCHAR(500), 
	source_run_id VARCHAR(32), 
	status_message VARCHAR(1000), 
	CONSTRAINT logged_models_pk PRIMARY KEY (model_id), 
	CONSTRAINT logged_models_lifecycle_stage_check CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT fk_logged_models_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE mcp_access_endpoints (
	id VARCHAR(36) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	server_name VARCHAR(256) NOT NULL, 
	server_version VARCHAR(128), 
	server_alias VARCHAR(256), 
	url VARCHAR(2048) NOT NULL, 
	transport_type VARCHAR(32) DEFAULT 'streamable-http' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_access_endpoints_pk PRIMARY KEY (id), 
	CONSTRAINT mcp_access_endpoints_server_fkey FOREIGN KEY(workspace, server_name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	CONSTRAINT mcp_server_aliases_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT mcp_server_aliases_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_tags_pk PRIMARY KEY (workspace, name, "key"), 
	CONSTRAINT mcp_server_tags_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_version_tags_pk PRIMARY KEY (workspace, name, version, "key"), 
	CONSTRAINT mcp_server_version_tags_version_fkey FOREIGN KEY(workspace, name, version) REFERENCES mcp_server_versions (workspace, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	version_major INTEGER NOT NULL, 
	version_minor INTEGER NOT NULL, 
	version_patch INTEGER NOT NULL, 
	version_prerelease_sort_key VARCHAR(512) NOT NULL, 
	server_json JSON NOT NULL, 
	status VARCHAR(20) DEFAULT 'draft' NOT NULL, 
	tools JSON, 
	source VARCHAR(512), 
	connect_options JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_server_versions_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT mcp_server_versions_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_servers (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	display_name VARCHAR(256), 
	description TEXT, 
	icons JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_servers_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE "metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	step BIGINT DEFAULT '0' NOT NULL, 
	is_nan BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT metric_pk PRIMARY KEY ("key", timestamp, step, run_uuid, value, is_nan), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "metrics" VALUES('mean_gap_percent',1.66324435318275156703e+01,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('share_optimal',0.0,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('mean_objective',5112.0,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',2.45938699998760057496e-03,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',5.74112499999902478609e-04,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('total_seconds',4.91877399997520114993e-03,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('rows',2.0,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',0.0,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('gap_by_instance/et20_22',1.66324435318275156703e+01,1798152497912,'a101171e2e8a47e49e123f0d8a184623',0,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',38.39835728953,1798152497912,'a101171e2e8a47e49e123f0d8a184623',100,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',35.78599133014,1798152497912,'a101171e2e8a47e49e123f0d8a184623',200,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',26.57996805841,1798152497912,'a101171e2e8a47e49e123f0d8a184623',300,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',26.57996805841,1798152497912,'a101171e2e8a47e49e123f0d8a184623',400,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',18.67442391056,1798152497912,'a101171e2e8a47e49e123f0d8a184623',500,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',16.63244353183,1798152497912,'a101171e2e8a47e49e123f0d8a184623',600,0);
INSERT INTO "metrics" VALUES('mean_gap_percent',1.96440793976728258485e+01,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('share_optimal',0.0,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('mean_objective',5244.0,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',1.16726800001742958556e-03,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',2.9651800000000082258e-04,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('total_seconds',2.33453600003485917113e-03,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('rows',2.0,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',0.0,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('gap_by_instance/et20_22',1.96440793976728258485e+01,1798152498129,'c583e9a61f054b6d961de78db5977057',0,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',38.39835728953,1798152498129,'c583e9a61f054b6d961de78db5977057',100,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',35.78599133014,1798152498129,'c583e9a61f054b6d961de78db5977057',200,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',33.94934976044,1798152498129,'c583e9a61f054b6d961de78db5977057',300,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',25.17681953,1798152498129,'c583e9a61f054b6d961de78db5977057',400,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',22.00547570157,1798152498129,'c583e9a61f054b6d961de78db5977057',500,0);
INSERT INTO "metrics" VALUES('convergence_gap_percent',19.64407939767,1798152498129,'c583e9a61f054b6d961de78db5977057',600,0);
INSERT INTO "metrics" VALUES('gap_divisor',0.0,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('share_optimal',1.0,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('mean_objective',0.0,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',5.97243700008220912422e-03,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',6.86344999999977112281e-04,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('total_seconds',5.97243700008220912422e-03,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('rows',1.0,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',1.0,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152509337,'fe82ba83f9f84784a8b143052498b63e',0,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',0.0,1798152509337,'fe82ba83f9f84784a8b143052498b63e',22,0);
INSERT INTO "metrics" VALUES('gap_divisor',0.0,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('share_optimal',1.0,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('mean_objective',0.0,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',9.40824000053908093832e-04,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',8.92853000000026764126e-04,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('total_seconds',9.40824000053908093832e-04,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('rows',1.0,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',1.0,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',0,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',0.0,1798152510304,'cabec14a9a7d4cccae708d802c3164a9',22,0);
INSERT INTO "metrics" VALUES('mean_objective',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',1.70988889999534876551e-02,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',5.12175000000003599609e-04,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',0,0);
INSERT INTO "metrics" VALUES('total_seconds',1.70988889999534876551e-02,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',0,0);
INSERT INTO "metrics" VALUES('rows',1.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',1.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',0,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',125.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',1,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',63.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',10,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',60.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',11,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',60.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',12,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',60.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',13,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',14,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',15,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',16,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',17,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',18,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',19,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',20,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',53.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',22,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',30.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',24,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',30.0,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',26,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',28,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',30,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',32,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',34,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',36,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',38,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',40,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',42,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',44,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',46,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',48,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',28.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',50,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',55,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',60,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',65,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',70,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',75,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',80,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',85,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',90,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',95,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',100,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',110,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',120,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',130,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',140,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',150,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',160,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',170,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',180,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',190,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',200,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',220,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',240,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',260,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',280,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152525953,'20e0bc058fe940d9921e3538ab2ca32b',300,0);
INSERT INTO "metrics" VALUES('mean_objective',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',6.70528099999501137062e-03,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',3.38956000000001367311e-04,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',0,0);
INSERT INTO "metrics" VALUES('total_seconds',6.70528099999501137062e-03,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',0,0);
INSERT INTO "metrics" VALUES('rows',1.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',1.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',0,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',125.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',1,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',10,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',11,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',12,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',13,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',14,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',15,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',16,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',17,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',18,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',19,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',20,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',22,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',24,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',26,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',28,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',30,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',32,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',34,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',36,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',38,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',40,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',42,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',44,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',46,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',48,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',50,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',55,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',60,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',65,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',70,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',75,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',80,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',85,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',90,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',95,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',100,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',26.0,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',110,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',120,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',130,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',140,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',150,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',160,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',170,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',180,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',190,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',200,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',220,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',240,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',260,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',280,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',18.5,1798152527356,'c753e2dfccbf4ce891c9fddcf302936b',300,0);
INSERT INTO "metrics" VALUES('mean_objective',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',1.02984960000185310491e-02,1798152547470,'126115f415bd426097f3ec5666c868a3',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',0.000822938999999856,1798152547470,'126115f415bd426097f3ec5666c868a3',0,0);
INSERT INTO "metrics" VALUES('total_seconds',1.02984960000185310491e-02,1798152547470,'126115f415bd426097f3ec5666c868a3',0,0);
INSERT INTO "metrics" VALUES('rows',1.0,1798152547470,'126115f415bd426097f3ec5666c868a3',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',1.0,1798152547470,'126115f415bd426097f3ec5666c868a3',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152547470,'126115f415bd426097f3ec5666c868a3',0,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',471.0,1798152547470,'126115f415bd426097f3ec5666c868a3',1,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',10,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',11,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',12,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',13,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',14,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',15,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',16,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',17,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',18,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',19,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',20,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',22,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',24,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',26,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',28,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',30,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',32,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',34,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',36,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',38,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',40,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',42,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',44,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',46,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',48,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',50,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',55,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',60,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',65,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',70,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',75,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',80,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',85,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',90,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',95,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152547470,'126115f415bd426097f3ec5666c868a3',100,0);
INSERT INTO "metrics" VALUES('mean_objective',218.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',1.90231999999923573341e-03,1798152558745,'4f20ea5b452046928e7c52781da1782f',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',1.76429350000004842025e-03,1798152558745,'4f20ea5b452046928e7c52781da1782f',0,0);
INSERT INTO "metrics" VALUES('total_seconds',3.80463999999847146682e-03,1798152558745,'4f20ea5b452046928e7c52781da1782f',0,0);
INSERT INTO "metrics" VALUES('rows',2.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',2.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',0,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',268.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',1,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',10,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',11,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',12,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',13,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',14,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',15,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',16,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',17,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',18,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',19,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',20,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',22,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',24,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',26,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',28,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',30,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',32,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',34,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',36,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',38,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',40,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',42,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',44,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',46,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',48,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',50,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',55,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',60,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',65,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',70,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',75,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',80,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',85,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',90,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',95,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',100,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',110,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',120,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',130,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',140,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',150,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',160,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',170,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',180,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',190,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',200,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',219.0,1798152558745,'4f20ea5b452046928e7c52781da1782f',220,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',218.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',240,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',218.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',260,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',218.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',280,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',218.5,1798152558745,'4f20ea5b452046928e7c52781da1782f',300,0);
INSERT INTO "metrics" VALUES('mean_objective',221.0,1798152559862,'eed1756d08724d058909365bb74491be',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',1.72863599993888783501e-03,1798152559862,'eed1756d08724d058909365bb74491be',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',0.001727599,1798152559862,'eed1756d08724d058909365bb74491be',0,0);
INSERT INTO "metrics" VALUES('total_seconds',3.45727199987777567002e-03,1798152559862,'eed1756d08724d058909365bb74491be',0,0);
INSERT INTO "metrics" VALUES('rows',2.0,1798152559862,'eed1756d08724d058909365bb74491be',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',2.0,1798152559862,'eed1756d08724d058909365bb74491be',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152559862,'eed1756d08724d058909365bb74491be',0,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',283.5,1798152559862,'eed1756d08724d058909365bb74491be',1,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',10,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',11,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',12,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',13,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',14,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',15,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',16,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',17,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',18,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',19,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',20,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',22,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',24,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',26,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',28,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',30,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',32,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',34,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',228.0,1798152559862,'eed1756d08724d058909365bb74491be',36,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152559862,'eed1756d08724d058909365bb74491be',38,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152559862,'eed1756d08724d058909365bb74491be',40,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152559862,'eed1756d08724d058909365bb74491be',42,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152559862,'eed1756d08724d058909365bb74491be',44,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152559862,'eed1756d08724d058909365bb74491be',46,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152559862,'eed1756d08724d058909365bb74491be',48,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',223.5,1798152559862,'eed1756d08724d058909365bb74491be',50,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.5,1798152559862,'eed1756d08724d058909365bb74491be',55,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.5,1798152559862,'eed1756d08724d058909365bb74491be',60,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',65,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',70,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',75,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',80,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',85,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',90,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',95,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',100,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',110,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',120,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',130,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',140,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',150,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',160,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',170,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',180,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',190,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',200,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',220,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',240,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',260,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',280,0);
INSERT INTO "metrics" VALUES('convergence_best_cost',221.0,1798152559862,'eed1756d08724d058909365bb74491be',300,0);
INSERT INTO "metrics" VALUES('mean_gap_percent',1.06479580196212637584e+02,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('share_optimal',0.0,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('mean_objective',9050.0,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('mean_seconds',1.6,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('mean_cpu_seconds',1.6,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('total_seconds',3.2,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('rows',2.0,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',0.0,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('gap_by_instance/et20_22',1.06479580196212637584e+02,1798152570016,'b15ae4e7d6714e21af39059b5e3495aa',0,0);
INSERT INTO "metrics" VALUES('mean_objective',18.5,1798152570182,'8baa035c7de140a38a0bb5bc5cc82111',0,0);
INSERT INTO "metrics" VALUES('rows',1.0,1798152570182,'8baa035c7de140a38a0bb5bc5cc82111',0,0);
INSERT INTO "metrics" VALUES('rows_without_gap',1.0,1798152570182,'8baa035c7de140a38a0bb5bc5cc82111',0,0);
INSERT INTO "metrics" VALUES('rows_infeasible',0.0,1798152570182,'8baa035c7de140a38a0bb5bc5cc82111',0,0);
CREATE TABLE "model_definitions" (
	model_definition_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	secret_id VARCHAR(36), 
	provider VARCHAR(64) NOT NULL, 
	model_name VARCHAR(256) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_definitions_pk PRIMARY KEY (model_definition_id), 
	CONSTRAINT fk_model_definitions_secret_id FOREIGN KEY(secret_id) REFERENCES secrets (secret_id) ON DELETE SET NULL, 
	CONSTRAINT uq_model_definitions_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE "model_version_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_tag_pk PRIMARY KEY (workspace, "key", name, version), 
	CONSTRAINT fk_model_version_tags_model_versions FOREIGN KEY(workspace, name, version) REFERENCES model_versions (workspace, name, version) ON UPDATE CASCADE
);
CREATE TABLE "model_versions" (
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	user_id VARCHAR(256), 
	current_stage VARCHAR(20), 
	source VARCHAR(500), 
	run_id VARCHAR(32), 
	status VARCHAR(20), 
	status_message VARCHAR(500), 
	run_link VARCHAR(500), 
	storage_location VARCHAR(500), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT fk_model_versions_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE online_scoring_configs (
	online_scoring_config_id VARCHAR(36) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	sample_rate FLOAT NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	filter_string TEXT, 
	CONSTRAINT online_scoring_config_pk PRIMARY KEY (online_scoring_config_id), 
	CONSTRAINT fk_online_scoring_configs_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE, 
	CONSTRAINT fk_online_scoring_configs_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
CREATE TABLE "params" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000) NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT param_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "params" VALUES('mining','position','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('algo','acga','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('populationSize','100','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('crossoverRate','0.8','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('mutationRate','0.5','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('eliteFraction','0.2','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('selection','tournament','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('crossover','two_point','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('mutation','swap','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('startingGen','2','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('interval','2','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('assignSeq','random','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('evaluations','600','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('timeLimit','null','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('evaporation','0.1','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('stopAt','reference','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('weights','null','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('seed','0','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('instances','builtin','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('instances.only','[et20_22]','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('replications','2','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('instanceCount','1','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('configId','e12170d90629','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "params" VALUES('algo','sga','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('populationSize','100','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('crossoverRate','0.8','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('mutationRate','0.5','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('eliteFraction','0.2','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('selection','tournament','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('crossover','two_point','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('mutation','swap','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('startingGen','2','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('interval','2','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('assignSeq','random','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('evaluations','600','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('timeLimit','null','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('stopAt','reference','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('weights','null','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('seed','0','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('instances','builtin','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('instances.only','[et20_22]','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('replications','2','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('instanceCount','1','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('configId','e71fd96cb7b0','c583e9a61f054b6d961de78db5977057');
INSERT INTO "params" VALUES('evaporation','0','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('mining','auto','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('algo','memetic','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('populationSize','6','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('crossoverRate','0.8','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('mutationRate','0.5','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('eliteFraction','0.2','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('selection','tournament','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('crossover','two_point','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('mutation','swap','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('startingGen','2','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('interval','2','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('assignSeq','random','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('evaluations','600','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('timeLimit','null','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('weights','null','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('seed','0','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances','files','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances.path','order_book.csv','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances.machines','2','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances.idle','true','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances.setups','changeovers.csv','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances.start','2027-04-30T06:00','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances.hours','Mon-Fri 06:00-14:00,14:30-22:00','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instances.holidays','2027-05-03','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('replications','1','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('instanceCount','1','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('configId','6e7e17e6b497','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "params" VALUES('algo','exact','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('populationSize','100','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('crossoverRate','0.8','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('mutationRate','0.5','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('eliteFraction','0.2','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('selection','tournament','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('crossover','two_point','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('mutation','swap','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('startingGen','500','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('interval','50','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('assignSeq','random','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('evaluations','600','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('timeLimit','null','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('weights','null','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('seed','0','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances','files','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances.path','order_book.csv','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances.machines','2','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances.idle','true','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances.setups','changeovers.csv','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances.start','2027-04-30T06:00','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances.hours','Mon-Fri 06:00-14:00,14:30-22:00','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instances.holidays','2027-05-03','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('replications','1','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('instanceCount','1','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('configId','ff47c6526bc2','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "params" VALUES('cooling','0.9999','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('algo','anneal.py@9e6a2f39','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('populationSize','100','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('crossoverRate','0.8','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('mutationRate','0.5','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('eliteFraction','0.2','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('selection','tournament','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('crossover','two_point','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('mutation','swap','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('startingGen','500','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('interval','50','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('assignSeq','random','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('evaluations','300','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('timeLimit','null','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('temperature','1','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('weights','null','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('seed','0','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('instances','files','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('instances.path','orders.csv','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('instances.start','2027-04-05T06:00','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('replications','1','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('instanceCount','1','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('configId','a593804f26a6','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "params" VALUES('cooling','0.9999','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('algo','anneal.py@9e6a2f39','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('populationSize','100','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('crossoverRate','0.8','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('mutationRate','0.5','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('eliteFraction','0.2','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('selection','tournament','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('crossover','two_point','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('mutation','swap','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('startingGen','500','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('interval','50','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('assignSeq','random','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('evaluations','300','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('timeLimit','null','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('temperature','100','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('weights','null','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('seed','0','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('instances','files','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('instances.path','orders.csv','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('instances.start','2027-04-05T06:00','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('replications','1','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('instanceCount','1','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('configId','fce82805c10d','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "params" VALUES('algo','plain.py@ffa1d18c','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('populationSize','100','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('crossoverRate','0.8','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('mutationRate','0.5','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('eliteFraction','0.2','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('selection','tournament','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('crossover','two_point','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('mutation','swap','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('startingGen','500','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('interval','50','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('assignSeq','random','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('evaluations','100','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('timeLimit','null','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('accept','any','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('power','2','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('size','8','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('weights','null','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('seed','0','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('instances','custom','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('instances.path','plain.py','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('replications','1','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('instanceCount','1','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('configId','1c29649bf37e','126115f415bd426097f3ec5666c868a3');
INSERT INTO "params" VALUES('shuffles','1','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('algo','sample@94e4fc71','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('populationSize','100','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('crossoverRate','0.8','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('mutationRate','0.5','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('eliteFraction','0.2','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('selection','tournament','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('crossover','two_point','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('mutation','swap','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('startingGen','500','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('interval','50','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('assignSeq','random','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('evaluations','300','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('timeLimit','null','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('weights','null','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('seed','0','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('instances','custom','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('instances.cost_function','plain_cost@1df0a540','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('replications','2','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('instanceCount','1','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('configId','6c6e70d88694','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "params" VALUES('algo','sample@94e4fc71','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('populationSize','100','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('crossoverRate','0.8','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('mutationRate','0.5','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('eliteFraction','0.2','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('selection','tournament','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('crossover','two_point','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('mutation','swap','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('startingGen','500','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('interval','50','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('assignSeq','random','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('evaluations','300','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('timeLimit','null','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('shuffles','2','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('weights','null','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('seed','0','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('instances','custom','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('instances.cost_function','plain_cost@1df0a540','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('replications','2','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('instanceCount','1','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('configId','144b3bf87324','eed1756d08724d058909365bb74491be');
INSERT INTO "params" VALUES('algo','tabu search (imported)','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "params" VALUES('imported','true','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "params" VALUES('replications','2','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "params" VALUES('instanceCount','1','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "params" VALUES('configId','7db69d281bd1','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "params" VALUES('algo','by hand (imported)','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "params" VALUES('imported','true','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "params" VALUES('replications','1','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "params" VALUES('instanceCount','1','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "params" VALUES('configId','93a50de656ee','8baa035c7de140a38a0bb5bc5cc82111');
CREATE TABLE "registered_model_aliases" (
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_alias_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT fk_registered_model_aliases_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE "registered_model_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_tag_pk PRIMARY KEY (workspace, "key", name), 
	CONSTRAINT fk_registered_model_tags_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE "registered_models" (
	name VARCHAR(256) NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE review_queue_items (
	queue_id VARCHAR(36) NOT NULL, 
	item_type VARCHAR(16) NOT NULL, 
	item_id VARCHAR(50) NOT NULL, 
	status VARCHAR(16) NOT NULL, 
	completed_by VARCHAR(250), 
	completed_time_ms BIGINT, 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	CONSTRAINT review_queue_items_pk PRIMARY KEY (queue_id, item_id), 
	CONSTRAINT fk_review_queue_items_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_label_schemas (
	queue_id VARCHAR(36) NOT NULL, 
	schema_id VARCHAR(36) NOT NULL, 
	CONSTRAINT review_queue_label_schemas_pk PRIMARY KEY (queue_id, schema_id), 
	CONSTRAINT fk_review_queue_label_schemas_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_users (
	queue_id VARCHAR(36) NOT NULL, 
	user_id VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queue_users_pk PRIMARY KEY (queue_id, user_id), 
	CONSTRAINT fk_review_queue_users_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queues (
	queue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	queue_type VARCHAR(16) NOT NULL, 
	created_by VARCHAR(255), 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	name_key VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queues_pk PRIMARY KEY (queue_id), 
	CONSTRAINT fk_review_queues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_review_queues_experiment_name_key UNIQUE (experiment_id, name_key)
);
CREATE TABLE "runs" (
	run_uuid VARCHAR(32) NOT NULL, 
	name VARCHAR(250), 
	source_type VARCHAR(20), 
	source_name VARCHAR(500), 
	entry_point_name VARCHAR(50), 
	user_id VARCHAR(256), 
	status VARCHAR(9), 
	start_time BIGINT, 
	end_time BIGINT, 
	source_version VARCHAR(50), 
	lifecycle_stage VARCHAR(20), 
	artifact_uri VARCHAR(200), 
	experiment_id INTEGER, deleted_time BIGINT, 
	CONSTRAINT run_pk PRIMARY KEY (run_uuid), 
	CONSTRAINT source_type CHECK (source_type IN ('NOTEBOOK', 'JOB', 'LOCAL', 'UNKNOWN', 'PROJECT')), 
	CONSTRAINT runs_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CHECK (status IN ('SCHEDULED', 'FAILED', 'FINISHED', 'RUNNING', 'KILLED'))
);
INSERT INTO "runs" VALUES('a101171e2e8a47e49e123f0d8a184623','acga startingGen=2 interval=2 evaluations=600 instances=builtin evaporation=0.1 mining=position','UNKNOWN','','','unknown','FINISHED',1798152497912,1798152498095,'','active','file:///study/results/mlflow-artifacts/a101171e2e8a47e49e123f0d8a184623/artifacts',1,NULL);
INSERT INTO "runs" VALUES('c583e9a61f054b6d961de78db5977057','sga startingGen=2 interval=2 evaluations=600 instances=builtin','UNKNOWN','','','unknown','FINISHED',1798152498129,1798152498311,'','active','file:///study/results/mlflow-artifacts/c583e9a61f054b6d961de78db5977057/artifacts',1,NULL);
INSERT INTO "runs" VALUES('fe82ba83f9f84784a8b143052498b63e','memetic populationSize=6 startingGen=2 interval=2 evaluations=600 instances=files instances.path=order_book.csv instances.start=2027-04-30T06:00 evaporation=0 mining=auto','UNKNOWN','','','unknown','FINISHED',1798152509337,1798152510279,'','active','file:///study/results/mlflow-artifacts/fe82ba83f9f84784a8b143052498b63e/artifacts',1,NULL);
INSERT INTO "runs" VALUES('cabec14a9a7d4cccae708d802c3164a9','exact evaluations=600 instances=files instances.path=order_book.csv instances.start=2027-04-30T06:00','UNKNOWN','','','unknown','FINISHED',1798152510304,1798152510531,'','active','file:///study/results/mlflow-artifacts/cabec14a9a7d4cccae708d802c3164a9/artifacts',1,NULL);
INSERT INTO "runs" VALUES('20e0bc058fe940d9921e3538ab2ca32b','anneal.py@9e6a2f39 evaluations=300 instances=files instances.path=orders.csv instances.start=2027-04-05T06:00 temperature=1','UNKNOWN','','','unknown','FINISHED',1798152525953,1798152527319,'','active','file:///study/results/mlflow-artifacts/20e0bc058fe940d9921e3538ab2ca32b/artifacts',1,NULL);
INSERT INTO "runs" VALUES('c753e2dfccbf4ce891c9fddcf302936b','anneal.py@9e6a2f39 evaluations=300 instances=files instances.path=orders.csv instances.start=2027-04-05T06:00 temperature=100','UNKNOWN','','','unknown','FINISHED',1798152527356,1798152527496,'','active','file:///study/results/mlflow-artifacts/c753e2dfccbf4ce891c9fddcf302936b/artifacts',1,NULL);
INSERT INTO "runs" VALUES('126115f415bd426097f3ec5666c868a3','plain.py@ffa1d18c evaluations=100 instances=custom instances.path=plain.py','UNKNOWN','','','unknown','FINISHED',1798152547470,1798152548523,'','active','file:///study/results/mlflow-artifacts/126115f415bd426097f3ec5666c868a3/artifacts',1,NULL);
INSERT INTO "runs" VALUES('4f20ea5b452046928e7c52781da1782f','sample@94e4fc71 evaluations=300 instances=custom shuffles=1','UNKNOWN','','','unknown','FINISHED',1798152558746,1798152559839,'','active','file:///study/results/mlflow-artifacts/4f20ea5b452046928e7c52781da1782f/artifacts',1,NULL);
INSERT INTO "runs" VALUES('eed1756d08724d058909365bb74491be','sample@94e4fc71 evaluations=300 instances=custom shuffles=2','UNKNOWN','','','unknown','FINISHED',1798152559862,1798152560139,'','active','file:///study/results/mlflow-artifacts/eed1756d08724d058909365bb74491be/artifacts',1,NULL);
INSERT INTO "runs" VALUES('b15ae4e7d6714e21af39059b5e3495aa','tabu search (imported)','UNKNOWN','','','unknown','FINISHED',1798152570016,1798152570143,'','active','file:///study/results/mlflow-artifacts/b15ae4e7d6714e21af39059b5e3495aa/artifacts',1,NULL);
INSERT INTO "runs" VALUES('8baa035c7de140a38a0bb5bc5cc82111','by hand (imported)','UNKNOWN','','','unknown','FINISHED',1798152570183,1798152570311,'','active','file:///study/results/mlflow-artifacts/8baa035c7de140a38a0bb5bc5cc82111/artifacts',1,NULL);
CREATE TABLE scheduler_leases (
	lease_key VARCHAR(255) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	ttl_seconds INTEGER NOT NULL, 
	CONSTRAINT scheduler_leases_pk PRIMARY KEY (lease_key)
);
CREATE TABLE scorer_versions (
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	serialized_scorer TEXT NOT NULL, 
	creation_time BIGINT, 
	CONSTRAINT scorer_version_pk PRIMARY KEY (scorer_id, scorer_version), 
	CONSTRAINT fk_scorer_versions_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE
);
CREATE TABLE scorers (
	experiment_id INTEGER NOT NULL, 
	scorer_name VARCHAR(256) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	CONSTRAINT scorer_pk PRIMARY KEY (scorer_id), 
	CONSTRAINT fk_scorers_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE "secrets" (
	secret_id VARCHAR(36) NOT NULL, 
	secret_name VARCHAR(255) NOT NULL, 
	encrypted_value BLOB NOT NULL, 
	wrapped_dek BLOB NOT NULL, 
	kek_version INTEGER NOT NULL, 
	masked_value VARCHAR(500) NOT NULL, 
	provider VARCHAR(64), 
	auth_config TEXT, 
	description TEXT, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT secrets_pk PRIMARY KEY (secret_id), 
	CONSTRAINT uq_secrets_workspace_secret_name UNIQUE (workspace, secret_name)
);
CREATE TABLE skill_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	CONSTRAINT skill_aliases_pk PRIMARY KEY (workspace, organization, name, alias), 
	CONSTRAINT skill_aliases_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_tags_pk PRIMARY KEY (workspace, organization, name, "key"), 
	CONSTRAINT skill_tags_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_version_tags_pk PRIMARY KEY (workspace, organization, name, version, "key"), 
	CONSTRAINT skill_version_tags_version_fkey FOREIGN KEY(workspace, organization, name, version) REFERENCES skill_versions (workspace, organization, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	source_type VARCHAR(20), 
	source VARCHAR(2048), 
	ref VARCHAR(2048), 
	subpath VARCHAR(2048), 
	digest VARCHAR(64), 
	status VARCHAR(20) DEFAULT 'active' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skill_versions_pk PRIMARY KEY (workspace, organization, name, version), 
	CONSTRAINT skill_versions_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skills (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	description TEXT, 
	icons JSON, 
	search_text TEXT, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skills_pk PRIMARY KEY (workspace, organization, name)
);
CREATE TABLE span_metrics (
	trace_id VARCHAR(50) NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT span_metrics_pk PRIMARY KEY (trace_id, span_id, "key"), 
	CONSTRAINT fk_span_metrics_span FOREIGN KEY(trace_id, span_id) REFERENCES spans (trace_id, span_id) ON DELETE CASCADE
);
CREATE TABLE "spans" (
	trace_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	parent_span_id VARCHAR(50), 
	name TEXT, 
	type VARCHAR(500), 
	status VARCHAR(50) NOT NULL, 
	start_time_unix_nano BIGINT NOT NULL, 
	end_time_unix_nano BIGINT, 
	duration_ns BIGINT GENERATED ALWAYS AS (end_time_unix_nano - start_time_unix_nano) STORED, 
	content TEXT NOT NULL, 
	input_cost FLOAT, 
	output_cost FLOAT, 
	total_cost FLOAT, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	CONSTRAINT spans_pk PRIMARY KEY (trace_id, span_id), 
	CONSTRAINT fk_spans_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_spans_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE sql_assessment_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_assessment_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_span_cost_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_span_cost_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_metric_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	trace_status VARCHAR(50), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	p50_value FLOAT, 
	p90_value FLOAT, 
	p99_value FLOAT, 
	CONSTRAINT sql_trace_metric_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_rollup_rebuild_queue (
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	rollup_family VARCHAR(50) NOT NULL, 
	CONSTRAINT sql_trace_rollup_rebuild_queue_pk PRIMARY KEY (experiment_id, rollup_day, rollup_family)
);
CREATE TABLE "tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT tag_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "tags" VALUES('acga.label','acga startingGen=2 interval=2 evaluations=600 instances=builtin evaporation=0.1 mining=position','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('mlflow.runName','acga startingGen=2 interval=2 evaluations=600 instances=builtin evaporation=0.1 mining=position','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('acga.folder_id','local','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('acga.job','8c8de59c6e18','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('acga.rows_hash','6fe943f584ba4d12','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','e12170d90629/0','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('acga.version','0.1.0','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('mlflow.runColor','#0072b2','a101171e2e8a47e49e123f0d8a184623');
INSERT INTO "tags" VALUES('acga.label','sga startingGen=2 interval=2 evaluations=600 instances=builtin','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('mlflow.runName','sga startingGen=2 interval=2 evaluations=600 instances=builtin','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('acga.folder_id','local','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('acga.job','38eb3d9f294f','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('acga.rows_hash','75665ed2c1b81670','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','e71fd96cb7b0/0','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('acga.version','0.1.0','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('mlflow.runColor','#d55e00','c583e9a61f054b6d961de78db5977057');
INSERT INTO "tags" VALUES('acga.label','memetic populationSize=6 startingGen=2 interval=2 evaluations=600 instances=files instances.path=order_book.csv instances.start=2027-04-30T06:00 evaporation=0 mining=auto','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('mlflow.runName','memetic populationSize=6 startingGen=2 interval=2 evaluations=600 instances=files instances.path=order_book.csv instances.start=2027-04-30T06:00 evaporation=0 mining=auto','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('acga.folder_id','local','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('acga.job','9416de527bb0','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('acga.rows_hash','9ddf140d40d9e07f','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','6e7e17e6b497/0','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('acga.version','0.1.0','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('mlflow.runColor','#009e73','fe82ba83f9f84784a8b143052498b63e');
INSERT INTO "tags" VALUES('acga.label','exact evaluations=600 instances=files instances.path=order_book.csv instances.start=2027-04-30T06:00','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('mlflow.runName','exact evaluations=600 instances=files instances.path=order_book.csv instances.start=2027-04-30T06:00','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('acga.folder_id','local','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('acga.job','02e0afb3e6a0','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('acga.rows_hash','4422ceb3f17db03e','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','ff47c6526bc2/0','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('acga.version','0.1.0','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('mlflow.runColor','#cc79a7','cabec14a9a7d4cccae708d802c3164a9');
INSERT INTO "tags" VALUES('acga.label','anneal.py@9e6a2f39 evaluations=300 instances=files instances.path=orders.csv instances.start=2027-04-05T06:00 temperature=1','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('mlflow.runName','anneal.py@9e6a2f39 evaluations=300 instances=files instances.path=orders.csv instances.start=2027-04-05T06:00 temperature=1','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('acga.folder_id','local','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('acga.job','e828b35bc291','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('acga.rows_hash','3f1aadacaa91c0b5','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','a593804f26a6/0','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('acga.version','0.1.0','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('mlflow.runColor','#e69f00','20e0bc058fe940d9921e3538ab2ca32b');
INSERT INTO "tags" VALUES('acga.label','anneal.py@9e6a2f39 evaluations=300 instances=files instances.path=orders.csv instances.start=2027-04-05T06:00 temperature=100','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('mlflow.runName','anneal.py@9e6a2f39 evaluations=300 instances=files instances.path=orders.csv instances.start=2027-04-05T06:00 temperature=100','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('acga.folder_id','local','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('acga.job','d255a9fa0738','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('acga.rows_hash','7af69177d95f4c4f','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','fce82805c10d/0','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('acga.version','0.1.0','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('mlflow.runColor','#56b4e9','c753e2dfccbf4ce891c9fddcf302936b');
INSERT INTO "tags" VALUES('acga.label','plain.py@ffa1d18c evaluations=100 instances=custom instances.path=plain.py','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('mlflow.runName','plain.py@ffa1d18c evaluations=100 instances=custom instances.path=plain.py','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('acga.folder_id','local','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('acga.job','4ecbcf80ade6','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('acga.rows_hash','adf35536ba2342d8','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','1c29649bf37e/0','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('acga.version','0.1.0','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('mlflow.runColor','#000000','126115f415bd426097f3ec5666c868a3');
INSERT INTO "tags" VALUES('acga.label','sample@94e4fc71 evaluations=300 instances=custom shuffles=1','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('mlflow.runName','sample@94e4fc71 evaluations=300 instances=custom shuffles=1','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('acga.folder_id','local','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('acga.job','d7dad75dd07e','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('acga.rows_hash','0b83f3025a482063','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','6c6e70d88694/0','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('acga.version','0.1.0','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('mlflow.runColor','#0072b2','4f20ea5b452046928e7c52781da1782f');
INSERT INTO "tags" VALUES('acga.label','sample@94e4fc71 evaluations=300 instances=custom shuffles=2','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('mlflow.runName','sample@94e4fc71 evaluations=300 instances=custom shuffles=2','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('acga.folder_id','local','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('acga.job','c2c5083ebd35','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('acga.rows_hash','aeeb0e6c6acd7466','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','144b3bf87324/0','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('acga.version','0.1.0','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('mlflow.runColor','#d55e00','eed1756d08724d058909365bb74491be');
INSERT INTO "tags" VALUES('acga.label','tabu search (imported)','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('mlflow.runName','tabu search (imported)','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('acga.folder_id','local','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('acga.job','9ac72a35beb6','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('acga.rows_hash','33b5c1b53673ec81','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','7db69d281bd1/0','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('acga.version','0.1.0','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('mlflow.runColor','#009e73','b15ae4e7d6714e21af39059b5e3495aa');
INSERT INTO "tags" VALUES('acga.label','by hand (imported)','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('mlflow.runName','by hand (imported)','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('acga.folder_id','local','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('acga.job','549987163115','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('acga.rows_hash','d197ca94b3757e90','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('acga.configuration_and_seed','93a50de656ee/0','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('acga.version','0.1.0','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('mlflow.source.name','acga','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','8baa035c7de140a38a0bb5bc5cc82111');
INSERT INTO "tags" VALUES('mlflow.runColor','#cc79a7','8baa035c7de140a38a0bb5bc5cc82111');
CREATE TABLE "trace_info" (
	request_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	timestamp_ms BIGINT NOT NULL, 
	execution_time_ms BIGINT, 
	status VARCHAR(50) NOT NULL, 
	client_request_id VARCHAR(50), 
	request_preview VARCHAR(1000), 
	response_preview VARCHAR(1000), 
	db_payload_generation INTEGER DEFAULT '0' NOT NULL, trace_name VARCHAR(4096), session_id VARCHAR(250), input_tokens BIGINT, output_tokens BIGINT, total_tokens BIGINT, cache_read_input_tokens BIGINT, cache_creation_input_tokens BIGINT, cache_creation_input_tokens_above_1hr BIGINT, input_cost FLOAT, output_cost FLOAT, total_cost FLOAT, 
	CONSTRAINT trace_info_pk PRIMARY KEY (request_id), 
	CONSTRAINT fk_trace_info_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE trace_metrics (
	request_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT trace_metrics_pk PRIMARY KEY (request_id, "key"), 
	CONSTRAINT fk_trace_metrics_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_request_metadata" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_request_metadata_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_request_metadata_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_tag_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_tags_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE webhook_events (
	webhook_id VARCHAR(256) NOT NULL, 
	entity VARCHAR(50) NOT NULL, 
	action VARCHAR(50) NOT NULL, 
	CONSTRAINT webhook_event_pk PRIMARY KEY (webhook_id, entity, action), 
	FOREIGN KEY(webhook_id) REFERENCES webhooks (webhook_id) ON DELETE cascade
);
CREATE TABLE "webhooks" (
	webhook_id VARCHAR(256) NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	description VARCHAR(1000), 
	url VARCHAR(500) NOT NULL, 
	status VARCHAR(20) DEFAULT 'ACTIVE' NOT NULL, 
	secret VARCHAR(1000), 
	creation_timestamp BIGINT, 
	last_updated_timestamp BIGINT, 
	deleted_timestamp BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT webhook_pk PRIMARY KEY (webhook_id)
);
CREATE TABLE workspaces (
	name VARCHAR(63) NOT NULL, 
	description TEXT, 
	default_artifact_root TEXT, trace_archival_location TEXT, trace_archival_retention VARCHAR(32), 
	CONSTRAINT workspaces_pk PRIMARY KEY (name)
);
INSERT INTO "workspaces" VALUES('default','Default workspace for legacy resources',NULL,NULL,NULL);
CREATE INDEX index_metrics_run_uuid ON metrics (run_uuid);
CREATE INDEX index_latest_metrics_run_uuid ON latest_metrics (run_uuid);
CREATE INDEX index_inputs_input_uuid ON inputs (input_uuid);
CREATE INDEX index_inputs_destination_type_destination_id_source_type ON inputs (destination_type, destination_id, source_type);
CREATE INDEX index_params_run_uuid ON params (run_uuid);
CREATE INDEX index_trace_tags_request_id ON trace_tags (request_id);
CREATE INDEX index_trace_request_metadata_request_id ON trace_request_metadata (request_id);
CREATE INDEX index_tags_run_uuid ON tags (run_uuid);
CREATE INDEX index_datasets_experiment_id_dataset_source_type ON datasets (experiment_id, dataset_source_type);
CREATE INDEX index_datasets_dataset_uuid ON datasets (dataset_uuid);
CREATE INDEX index_logged_model_metrics_model_id ON logged_model_metrics (model_id);
CREATE INDEX index_entity_associations_association_id ON entity_associations (association_id);
CREATE INDEX index_entity_associations_reverse_lookup ON entity_associations (destination_type, destination_id, source_type, source_id);
CREATE INDEX idx_webhook_events_entity ON webhook_events (entity);
CREATE INDEX idx_webhook_events_action ON webhook_events (action);
CREATE INDEX idx_webhook_events_entity_action ON webhook_events (entity, action);
CREATE UNIQUE INDEX index_scorers_experiment_id_scorer_name ON scorers (experiment_id, scorer_name);
CREATE INDEX index_scorer_versions_scorer_id ON scorer_versions (scorer_id);
CREATE INDEX index_evaluation_dataset_tags_dataset_id ON evaluation_dataset_tags (dataset_id);
CREATE INDEX index_evaluation_dataset_records_dataset_id ON evaluation_dataset_records (dataset_id);
CREATE INDEX index_endpoint_model_mappings_endpoint_id ON endpoint_model_mappings (endpoint_id);
CREATE INDEX index_endpoint_model_mappings_model_definition_id ON endpoint_model_mappings (model_definition_id);
CREATE INDEX index_endpoint_tags_endpoint_id ON endpoint_tags (endpoint_id);
CREATE INDEX index_trace_metrics_request_id ON trace_metrics (request_id);
CREATE UNIQUE INDEX unique_endpoint_model_linkage_mapping ON endpoint_model_mappings (endpoint_id, model_definition_id, linkage_type);
CREATE INDEX index_span_metrics_trace_id_span_id ON span_metrics (trace_id, span_id);
CREATE INDEX index_evaluation_datasets_created_time ON evaluation_datasets (created_time);
CREATE INDEX index_evaluation_datasets_name ON evaluation_datasets (name);
CREATE INDEX idx_webhooks_name ON webhooks (name);
CREATE INDEX idx_webhooks_status ON webhooks (status);
CREATE TRIGGER prevent_secrets_aad_mutation
BEFORE UPDATE ON secrets
FOR EACH ROW
WHEN OLD.secret_id != NEW.secret_id OR OLD.secret_name != NEW.secret_name
BEGIN
    SELECT RAISE(ABORT, 'secret_id and secret_name are immutable (used as AAD in encryption)');
END;
CREATE INDEX index_model_definitions_provider ON model_definitions (provider);
CREATE INDEX index_model_definitions_secret_id ON model_definitions (secret_id);
CREATE INDEX index_jobs_name_status_creation_time ON jobs (job_name, workspace, status, creation_time);
CREATE INDEX idx_experiments_workspace ON experiments (workspace);
CREATE INDEX idx_registered_models_workspace ON registered_models (workspace);
CREATE INDEX idx_experiments_workspace_creation_time ON experiments (workspace, creation_time);
CREATE INDEX idx_evaluation_datasets_workspace ON evaluation_datasets (workspace);
CREATE INDEX idx_webhooks_workspace ON webhooks (workspace);
CREATE INDEX idx_secrets_workspace ON secrets (workspace);
CREATE INDEX idx_endpoints_workspace ON endpoints (workspace);
CREATE INDEX idx_model_definitions_workspace ON model_definitions (workspace);
CREATE INDEX idx_budget_policies_workspace ON budget_policies (workspace);
CREATE INDEX index_issues_experiment_id ON issues (experiment_id);
CREATE INDEX index_issues_source_run_id ON issues (source_run_id);
CREATE INDEX index_issues_status ON issues (status);
CREATE INDEX index_metrics_run_uuid_key_step ON metrics (run_uuid, "key", step);
CREATE INDEX idx_guardrails_workspace ON guardrails (workspace);
CREATE INDEX idx_guardrails_scorer ON guardrails (scorer_id, scorer_version);
CREATE INDEX idx_guardrail_configs_endpoint_id ON guardrail_configs (endpoint_id);
CREATE INDEX idx_guardrail_configs_guardrail_id ON guardrail_configs (guardrail_id);
CREATE INDEX idx_model_version_tags_workspace_name_version ON model_version_tags (workspace, name, version);
CREATE INDEX idx_registered_model_tags_workspace_name ON registered_model_tags (workspace, name);
CREATE INDEX index_label_schemas_experiment_id ON label_schemas (experiment_id);
CREATE INDEX index_review_queues_experiment_id ON review_queues (experiment_id);
CREATE INDEX index_review_queue_users_user_id ON review_queue_users (user_id);
CREATE INDEX index_review_queue_items_queue_id_status ON review_queue_items (queue_id, status);
CREATE INDEX index_review_queue_items_item_id ON review_queue_items (item_id);
CREATE INDEX index_review_queue_label_schemas_schema_id ON review_queue_label_schemas (schema_id);
CREATE INDEX idx_mcp_server_versions_latest ON mcp_server_versions (workspace, name, status, version_major DESC, version_minor DESC, version_patch DESC);
CREATE INDEX ix_mcp_access_endpoints_server_name ON mcp_access_endpoints (workspace, server_name);
CREATE INDEX ix_mcp_access_endpoints_version ON mcp_access_endpoints (workspace, server_name, server_version);
CREATE INDEX ix_mcp_access_endpoints_alias ON mcp_access_endpoints (workspace, server_name, server_alias);
CREATE INDEX idx_budget_policies_target_value ON budget_policies (target_value);
CREATE INDEX index_trace_info_experiment_id_timestamp_ms ON trace_info (experiment_id, timestamp_ms);
CREATE INDEX index_trace_info_timestamp_ms_request_id ON trace_info (timestamp_ms, request_id);
CREATE INDEX index_assessments_run_id_created_timestamp ON assessments (run_id, created_timestamp);
CREATE INDEX index_assessments_trace_id_created_timestamp ON assessments (trace_id, created_timestamp);
CREATE INDEX index_assessments_assessment_type ON assessments (assessment_type);
CREATE INDEX index_assessments_last_updated_timestamp ON assessments (last_updated_timestamp);
CREATE INDEX index_spans_experiment_id_start_time ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX index_spans_experiment_id_status_type ON spans (experiment_id, status, type);
CREATE INDEX index_spans_experiment_id_duration ON spans (experiment_id, duration_ns);
CREATE INDEX index_spans_experiment_id_type_status ON spans (experiment_id, type, status);
CREATE INDEX index_trace_info_experiment_id_session_id ON trace_info (experiment_id, session_id);
CREATE INDEX idx_trace_rollups_lookup ON sql_trace_metric_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, trace_status);
CREATE INDEX idx_span_cost_rollups_lookup ON sql_span_cost_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, model_name, model_provider);
CREATE INDEX idx_assessment_rollups_lookup ON sql_assessment_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set);
CREATE INDEX idx_spans_cost_trace_time_cover ON spans (trace_id, start_time_unix_nano);
CREATE INDEX idx_spans_cost_exp_time_cover ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX idx_assessments_exp_trace_ts ON assessments (experiment_id, trace_timestamp_ms);
CREATE INDEX idx_assessments_exp_trace_ts_name ON assessments (experiment_id, trace_timestamp_ms, name);
CREATE INDEX idx_assessments_exp_name_valid ON assessments (experiment_id, name, valid);
CREATE INDEX index_job_locks_job_id ON job_locks (job_id);
CREATE INDEX index_jobs_status_lease_expires_at ON jobs (status, lease_expires_at);
CREATE INDEX ix_skill_versions_latest_lookup ON skill_versions (workspace, organization, name, status, version);
CREATE INDEX ix_skill_versions_digest ON skill_versions (workspace, organization, name, digest);
CREATE INDEX index_issues_experiment_last_seen ON issues (experiment_id, last_seen_timestamp);
CREATE INDEX index_issues_experiment_updated ON issues (experiment_id, last_updated_timestamp);
CREATE INDEX index_issue_categories_hash ON issue_categories (category_hash);
COMMIT;
