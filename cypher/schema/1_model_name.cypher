// No two models share a name.
CREATE CONSTRAINT model_name IF NOT EXISTS FOR (model:Model) REQUIRE model.name IS UNIQUE
